#pragma once

#include <charconv>
#include <cstring>

#include <bit>
#include "base/hex.hpp"
#include "base/time.hpp"
#include "can/frame.hpp"

// Each of these writes a field straight into an Output's block, and returns its end.

namespace canfdcom {

/// Room enough for any one frame, in any format that is text.
inline constexpr std::size_t longest_text_record = 2048;

/// Only a log with dates gets this far from zero.
inline constexpr Timestamp earliest_date = 24h * 365;

inline char* put_text(char* out, std::string_view text) {
    std::memcpy(out, text.data(), text.size());
    return out + text.size();
}

inline char* put_number(char* out, std::int64_t number) {
    return std::to_chars(out, out + 20, number).ptr;
}

/// Six digits, for a time below one second.
inline char* put_microseconds(char* out, Duration fraction) {
    auto microseconds = static_cast<std::uint32_t>(fraction / 1us);
    for (std::size_t digit = 6; digit-- > 0; microseconds /= 10)
        out[digit] = static_cast<char>('0' + microseconds % 10);
    return out + 6;
}

/// `12.345678`
inline char* put_seconds(char* out, Timestamp time) {
    if (time < 0s) *out++ = '-';
    time = std::chrono::abs(time);
    out = put_number(out, time / 1s);
    *out++ = '.';
    return put_microseconds(out, time % 1s);
}

/// Writes the 16 digits of eight bytes at once. The first is the word's lowest.
inline void put_hex_word(char* out, std::uint64_t word) {
    static_assert(std::endian::native == std::endian::little);
    using Octets [[gnu::vector_size(16)]] = signed char;
    using Words [[gnu::vector_size(16)]] = std::uint64_t;
    const auto nibbles = [](std::uint64_t bits) {
        return std::bit_cast<Octets>(Words{bits & 0x0F0F0F0F0F0F0F0F, 0});
    };
    const Octets values = __builtin_shufflevector(nibbles(word >> 4), nibbles(word), 0, 16, 1, 17,
                                                  2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const Octets digits = values + '0' + ((values > 9) & ('A' - '9' - 1));
    std::memcpy(out, &digits, sizeof digits);
}

/// Three digits or eight. More are written for both, since a branch would be mispredicted.
inline char* put_id(char* out, const Frame& frame) {
    const std::size_t digits = 3 + 5 * static_cast<std::size_t>(frame.extended);
    put_hex_word(out, std::byteswap(frame.id << (32 - 4 * digits)));
    return out + digits;
}

/// Writes whole words of the data, and returns the end of the payload's digits.
inline char* put_payload(char* out, const Frame& frame) {
    std::size_t done = 0;
    do {
        std::uint64_t word = 0;
        std::memcpy(&word, &frame.data[done], sizeof word);
        put_hex_word(out + 2 * done, word);
    } while ((done += 8) < frame.length);
    return out + 2 * frame.payload().size();
}

/// `11 22 33`
inline char* put_spaced_hex(char* out, ByteView bytes) {
    for (const Byte byte : bytes) {
        out = put_hex(out, byte);
        *out++ = ' ';
    }
    return bytes.empty() ? out : out - 1;
}

}  // namespace canfdcom
