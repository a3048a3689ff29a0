#pragma once

#include <string_view>

#include "base/bytes.hpp"
#include "base/strings.hpp"

// The text commands that share the line with the frames of at-frame.

namespace canfdcom::robstride {

inline constexpr std::string_view enter_command = "AT+CG";
inline constexpr std::string_view leave_command = "AT+AT";
inline constexpr std::string_view rate_command = "AT+CAN_BAUD=";  // and the rate, or ? to read it
inline constexpr std::string_view rate_reply = "+CAN_BAUD:";

inline constexpr std::string_view command_set =
    R"(# The USB-CAN modules of RobStride and WitMotion; see canfdcom-commands(5).
format = 1
value-only = true
start = ["AT+CG"]
finish = ["AT+AT"]

[[setting]]
set = "AT+CAN_BAUD={bitrate}"
get = "AT+CAN_BAUD=?"
reply = "+CAN_BAUD:{bitrate}"
)";

/// A packet of at-frame without its line ends.
inline std::string_view line_in(ByteView packet) {
    std::string_view text = as_text(packet);
    text.remove_suffix(2);
    return trim(text.substr(text.find_first_not_of("\r\n")));
}

}  // namespace canfdcom::robstride
