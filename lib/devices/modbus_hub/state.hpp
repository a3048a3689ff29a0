#pragma once

#include "devices/modbus_hub/responder.hpp"

// The file in which the emulator keeps a hub's memory: one JSON object, with a format number.

namespace canfdcom::hub {

inline constexpr std::size_t largest_state = std::size_t{64} * 1024;

std::string format_state(const Memory& memory);

/// Throws a UsageError that starts with `name`.
Memory parse_state(const std::string& name, ByteView content);

}  // namespace canfdcom::hub
