#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "logs/frame_writer.hpp"

// The fields that the lines of all CAN logs are made of.

namespace canfdcom::logs {

/// Why a line is invalid; empty if it is not.
using Reason = std::string_view;

inline constexpr Reason fewer_bytes = "fewer data bytes than the length says";
inline constexpr Reason more_bytes = "more data than the length says";
inline constexpr Reason no_length = "the length is missing or unreadable";
inline constexpr Reason no_time = "the time stamp is unreadable";
inline constexpr Reason no_id = "the ID is missing or unreadable";
inline constexpr Reason no_direction = "the direction is missing or unreadable";
inline constexpr Reason can_xl = "no converter can carry CAN XL";

inline constexpr std::string_view raw_dlc_warning =
    "a classic frame has a DLC above 8, which means 8 bytes; it is read as DLC 8";

/// Removes the next word from `text`, and the blanks before it. At the end the word is empty.
inline std::string_view take_word(std::string_view& text) {
    const char* at = text.data();
    const char* const end = at + text.size();
    while (at != end && is_blank(*at)) ++at;
    const char* const start = at;
    while (at != end && !is_blank(*at)) ++at;
    text = {at, end};
    return {start, at};
}

inline std::string_view next_word(std::string_view text) {
    return take_word(text);
}

/// Digits alone, in base 10 or 16.
inline std::optional<std::uint32_t> parse_number(std::string_view digits, unsigned base) {
    if (digits.empty() || digits.size() > 10) return std::nullopt;
    std::uint64_t value = 0;
    for (const char digit : digits) {
        if (hex_value(digit) >= base) return std::nullopt;
        value = value * base + hex_value(digit);
    }
    if (value > UINT32_MAX) return std::nullopt;
    return static_cast<std::uint32_t>(value);
}

inline bool is_hex_byte(std::string_view word) {
    return word.size() == 2 && hex_pair_value(word.data()) <= 0xFF;
}

/// `Rx` or `Tx`, in any case.
inline Direction parse_rx_or_tx(std::string_view word) {
    if (word.size() != 2 || to_lower(word[1]) != 'x') return Direction::unknown;
    if (to_lower(word[0]) == 'r') return Direction::received;
    return to_lower(word[0]) == 't' ? Direction::sent : Direction::unknown;
}

Reason set_id(Frame& frame, std::uint32_t id, bool extended);

/// The frame's type must be set already.
Reason set_length(Frame& frame, std::size_t length);

/// Takes as many bytes as the frame's payload has. Each is a word: two hex digits, or decimal.
Reason take_data(std::string_view& text, Frame& frame, unsigned base = 16);

}  // namespace canfdcom::logs
