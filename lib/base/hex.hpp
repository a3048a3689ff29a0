#pragma once

#include <array>
#include <cstring>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace canfdcom {

inline constexpr std::string_view hex_digits = "0123456789ABCDEF";

/// A digit's value, or a value above 0xFF for any other character.
inline unsigned hex_value(char digit) {
    static constexpr auto values = [] {
        std::array<std::uint16_t, 256> table{};
        table.fill(0x100);
        for (std::uint16_t i = 0; i < 16; ++i) {
            table[hex_digits[i]] = i;
            table[hex_digits[i] | 0x20] = i;
        }
        return table;
    }();
    return values[static_cast<Byte>(digit)];
}

inline bool is_hex(char digit) {
    return hex_value(digit) < 16;
}

/// By the first character plus 256 times the second. Real text touches only a few lines of it.
extern const std::array<std::uint16_t, 65536> hex_pair_values;

/// The byte that two digits spell, or a value above 0xFF if they are not both digits.
inline unsigned hex_pair_value(const char* digits) {
    return hex_pair_values[static_cast<Byte>(digits[0]) | static_cast<Byte>(digits[1]) << 8];
}

/// Writes two digits and returns the end.
inline char* put_hex(char* out, Byte byte) {
    static constexpr auto pairs = [] {
        std::array<std::array<char, 2>, 256> table{};
        for (std::size_t i = 0; i < 256; ++i) table[i] = {hex_digits[i >> 4], hex_digits[i & 15]};
        return table;
    }();
    std::memcpy(out, pairs[byte].data(), 2);
    return out + 2;
}

inline char* put_hex(char* out, ByteView bytes) {
    for (const Byte byte : bytes) out = put_hex(out, byte);
    return out;
}

/// `AA C2 03`
std::string to_hex(ByteView bytes, std::string_view separator = " ");

/// Pairs of digits, with or without spaces between them.
std::optional<Bytes> parse_hex_bytes(std::string_view text);

/// One to eight digits, with or without `0x`.
std::optional<std::uint32_t> parse_hex_number(std::string_view text);

}  // namespace canfdcom
