#pragma once

#include <string>

#include "timing/controller.hpp"

// A timing as the values of a controller's registers, and back.

namespace canfdcom {

/// In the order of Controller::registers. Those of the data phase are left out if there is none.
using RegisterValues = std::vector<std::uint32_t>;

RegisterValues to_registers(const Controller& controller, const BusTiming& timing);

/// Throws UsageError for a value that its register cannot hold.
BusTiming from_registers(const Controller& controller, const RegisterValues& values,
                         std::uint32_t clock);

/// `CNF1=0x00 CNF2=0xB5 CNF3=0x01`, or `00 B5 01`. Counts are decimal unless they have `0x`.
/// Throws UsageError.
RegisterValues parse_registers(const Controller& controller, std::string_view text);

/// Each register's name, and its value in hex.
std::vector<std::pair<std::string_view, std::string>> name_registers(const Controller& controller,
                                                                     const BusTiming& timing);

/// Whether the controller can measure the delay of its transceiver.
bool can_compensate_delay(const Controller& controller);

}  // namespace canfdcom
