#pragma once

#include <string>
#include <string_view>

// Signs that a line without a line end was cut short, as by a full disk or a killed program.

namespace canfdcom {

/// A bracket or a string is still open.
bool leaves_bracket_open(std::string_view text);

/// `A7 B`, `0xA7, 0xB`
bool ends_in_lone_digit(std::string_view text);

/// Whether the last number could be the start of a larger decimal byte, as 20 is of 200.
bool ends_in_small_decimal(std::string_view text);

namespace cut_sign {

inline constexpr std::string_view open_bracket = "a bracket or a quote is still open";
inline constexpr std::string_view lone_digit = "its last byte has only one digit";
inline constexpr std::string_view open_number = "its last number may have had more digits";
inline constexpr std::string_view missing_part = "a part of it is missing";
inline constexpr std::string_view short_frame = "earlier frames with this ID are longer";

}  // namespace cut_sign

/// The reason for leaving out a line that shows `sign`.
std::string describe_cut(std::string_view sign);

}  // namespace canfdcom
