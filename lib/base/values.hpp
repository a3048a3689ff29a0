#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/time.hpp"

// The values of flags and profile keys. Each parser throws a UsageError that says what it takes;
// the caller adds the place.

namespace canfdcom {

std::uint64_t parse_integer(std::string_view text, std::uint64_t least, std::uint64_t most);

double parse_decimal(std::string_view text, double least, double most);

/// Bits or cycles a second: `500000`, `500k`, `0.5M`, `83.333k`, `16MHz`.
std::uint32_t parse_rate(std::string_view text);

/// The shortest form that parse_rate reads back: `500k`, `1M`, `83.333k`.
std::string format_rate(std::uint32_t rate);

enum class TimeUnit { milliseconds, seconds };

inline constexpr Duration longest_time = 24h * 366;

/// A TIME: `20ms`, `1.5s`, `10min`, `2h`, `7d`, or a number alone, which is in the unit `bare`.
Duration parse_time(std::string_view text, TimeUnit bare, Duration least = 0s,
                    Duration most = longest_time);

/// The usual TIME: it may be zero, and a number alone is in milliseconds.
inline Duration parse_milliseconds(std::string_view text, Duration most = longest_time) {
    return parse_time(text, TimeUnit::milliseconds, 0s, most);
}

/// Hex, with or without `0x`.
std::uint32_t parse_hex_value(std::string_view text, std::uint32_t most = 0xFFFFFFFF);

/// The index of `text` among `names`.
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names);

}  // namespace canfdcom
