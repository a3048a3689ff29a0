#pragma once

#include "provision/at/responder.hpp"
#include "relay/firmware.hpp"

namespace canfdcom::at {

/// An emulated converter that answers a command set. With no escape, its switch is at
/// configuration.
std::unique_ptr<Firmware> make_firmware(const Settings& settings, const CommandSet& set);

/// The same for an Ebyte device, with its own set. What a host writes takes effect at `restart`.
std::unique_ptr<Firmware> make_ebyte_firmware(const Settings& settings,
                                              std::string_view before_value,
                                              std::string_view restart);

}  // namespace canfdcom::at
