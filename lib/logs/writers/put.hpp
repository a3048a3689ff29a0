#pragma once

#include <charconv>
#include <cstring>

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

/// Three digits or eight. All eight are written for both, since a branch would be mispredicted.
inline char* put_id(char* out, const Frame& frame) {
    const std::size_t digits = 3 + 5 * static_cast<std::size_t>(frame.extended);
    const std::uint32_t id = frame.id << (32 - 4 * digits);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) put_hex(out + 2 * i, static_cast<Byte>(id >> (24 - 8 * i)));
    return out + digits;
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
