#include "base/values.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// Removes a number without sign or exponent from the start of `text`.
std::optional<double> take_decimal(std::string_view& text) {
    const std::string_view whole = text.substr(0, count_digits(text));
    std::string_view rest = text.substr(whole.size());
    if (rest.starts_with('.')) rest.remove_prefix(1);
    const std::string_view fraction = rest.substr(0, count_digits(rest));
    if (whole.empty() && fraction.empty()) return std::nullopt;
    text = rest.substr(fraction.size());
    // libc++ has no from_chars for double. Without a point, strtod is the same in every locale.
    return std::strtod(fmt::format("{}{}e-{}", whole, fraction, fraction.size()).c_str(), nullptr);
}

constexpr double nanoseconds_in(TimeUnit unit) {
    return unit == TimeUnit::seconds ? 1e9 : 1e6;
}

std::optional<double> nanoseconds_in(std::string_view unit, TimeUnit bare) {
    constexpr auto units = std::to_array<std::pair<std::string_view, Duration>>(
        {{"ms", 1ms}, {"s", 1s}, {"min", 1min}, {"h", 1h}, {"d", 24h}});
    if (unit.empty()) return nanoseconds_in(bare);
    for (const auto& [name, length] : units) {
        if (equals_any_case(unit, name)) return static_cast<double>(length.count());
    }
    return std::nullopt;
}

}  // namespace

std::uint64_t parse_integer(std::string_view text, std::uint64_t least, std::uint64_t most) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < least || value > most) {
        throw UsageError(
            fmt::format("{} is not a whole number from {} to {}", cite(text), least, most));
    }
    return value;
}

double parse_decimal(std::string_view text, double least, double most) {
    std::string_view rest = text;
    const auto value = take_decimal(rest);
    if (!value || !rest.empty() || *value < least || *value > most) {
        throw UsageError(fmt::format("{} is not a number from {} to {}", cite(text), least, most));
    }
    return *value;
}

std::uint32_t parse_rate(std::string_view text) {
    std::string_view rest = trim(text);
    double rate = take_decimal(rest).value_or(0);
    const std::string suffix = to_lower(trim(rest));
    std::string_view unit = suffix;
    if (unit.starts_with('k') || unit.starts_with('m')) {
        rate *= unit[0] == 'k' ? 1e3 : 1e6;
        unit.remove_prefix(1);
    }
    const bool known_unit = unit.empty() || unit == "hz" || unit == "bps" || unit == "bit/s";
    if (!known_unit || rate < 1 || rate > 4e9) {
        throw UsageError(fmt::format("{} is not a rate; write 500000, 500k or 0.5M", cite(text)));
    }
    return static_cast<std::uint32_t>(std::llround(rate));
}

std::string format_rate(std::uint32_t rate) {
    if (rate >= 1'000'000 && rate % 1000 == 0) return fmt::format("{}M", rate / 1e6);
    if (rate >= 1000) return fmt::format("{}k", rate / 1e3);
    return std::to_string(rate);
}

Duration parse_time(std::string_view text, TimeUnit bare, Duration least, Duration most) {
    const auto first = static_cast<double>(least.count());
    const auto last = static_cast<double>(most.count());
    std::string_view rest = text;
    const auto number = take_decimal(rest);
    const auto unit = nanoseconds_in(trim_left(rest), bare);
    if (number && unit) {
        const double time = std::round(*number * *unit);
        if (time >= first && time <= last) return Duration{std::llround(time)};
    }
    throw UsageError(
        fmt::format("{} is not a number from {} to {} ({}); a time can also have "
                    "a unit, as in 20ms, 1.5s, 10min, 2h or 7d",
                    cite(text), first / nanoseconds_in(bare), last / nanoseconds_in(bare),
                    bare == TimeUnit::seconds ? "seconds" : "milliseconds"));
}

std::uint32_t parse_hex_value(std::string_view text, std::uint32_t most) {
    const auto value = parse_hex_number(text);
    if (!value || *value > most) {
        throw UsageError(fmt::format("{} is not a hex number from 0 to {:X}", cite(text), most));
    }
    return *value;
}

std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names) {
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (equals_any_case(text, names[i])) return i;
    }
    throw UsageError(
        fmt::format("{} is not one of {}", cite(text), list_of({names.begin(), names.end()})));
}

}  // namespace canfdcom
