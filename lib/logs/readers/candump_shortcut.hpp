#pragma once

#include <array>
#include <bit>

#include "base/hex.hpp"
#include "can/frame_event.hpp"
#include "text/digits.hpp"
#include "text/time_stamp.hpp"

// A shortcut for the lines that fill logs: classic data frames, bare or as `candump -L` writes
// them. It refuses nothing, and leaves every other line to read_candump_line().

namespace canfdcom::logs {

/// With this much text at hand, the shortcut need not watch for its end.
inline constexpr std::size_t longest_shortcut = 128;

/// Reads `123#1122` or `18FEF100#`, and returns its end or null. Traffic mixes types and lengths at
/// random, so it reads as much as the longest has, where a branch would be mispredicted.
[[gnu::always_inline]] inline const char* read_classic_data_frame(const char* at, Frame& frame) {
    const unsigned extended = at[3] != '#' ? 1 : 0;
    const std::size_t digits = 3 + 5 * extended;
    const std::array<unsigned, 4> pairs = {hex_pair_value(at), hex_pair_value(at + 2),
                                           hex_pair_value(at + 4), hex_pair_value(at + 6)};
    const unsigned low = hex_pair_value(at + 1);
    const std::array<std::uint32_t, 2> ids = {
        hex_value(at[0]) << 8 | low, pairs[0] << 24 | pairs[1] << 16 | pairs[2] << 8 | pairs[3]};
    const std::array<unsigned, 2> flaws = {ids[0] >> 11 | low >> 8,
                                           pairs[0] >> 5 | (pairs[1] | pairs[2] | pairs[3]) >> 8};
    if (flaws[extended] != 0 || at[digits] != '#') return nullptr;
    frame.id = ids[extended];
    frame.extended = extended != 0;
    at += digits + 1;

    unsigned not_hex = 1U << max_classic_length;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < max_classic_length; ++i) {
        const unsigned byte = hex_pair_value(at + 2 * i);
        frame.data[i] = static_cast<Byte>(byte);
        not_hex |= byte >> 8 << i;
    }
    const auto length = static_cast<std::size_t>(std::countr_zero(not_hex));
    frame.length = static_cast<Byte>(length);
    return at + 2 * length;
}

/// Returns its end. candump writes ten digits, a point and six more.
inline const char* read_log_time(const char* at, FrameEvent& entry) {
    const std::int64_t high = value_of_digits(at, 8);
    const std::int64_t low = value_of_digits(at + 2, 8);
    const std::int64_t microseconds = value_of_digits(at + 9, 6);
    if ((high | low | microseconds) >= 0 && at[0] < '9' && at[10] == '.' && at[17] == ')') {
        entry.time = (high * 100 + low % 100) * 1s + microseconds * 1us;
        return at + 17;
    }
    std::string_view rest{at, longest_shortcut / 4};
    entry.time = take_seconds(rest);
    return rest.data();
}

/// Sets the entry's time, bus, ID and data. Returns the start of the next line, or null.
inline const char* read_common_candump_line(const char* at, FrameEvent& entry) {
    if (*at == '(') {
        at = read_log_time(at + 1, entry);
        if (!entry.time || at[0] != ')' || at[1] != ' ') return nullptr;
        const char* const name = at += 2;
        while (at - name < 16 && *at > '#') ++at;
        entry.bus = {name, at};
        if (at == name || *at++ != ' ') return nullptr;
    } else {
        entry.time.reset();
        entry.bus = {};
    }
    at = read_classic_data_frame(at, entry.frame);
    if (at == nullptr) return nullptr;
    at += *at == '\r' ? 1 : 0;
    return *at == '\n' ? at + 1 : nullptr;
}

}  // namespace canfdcom::logs
