#include "capture/tokens/clock_time.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// 上午 or 下午, in UTF-8 or GBK, which Windows writes before the time.
std::optional<Duration> take_chinese_half_of_day(std::string_view& text) {
    constexpr std::array<std::string_view, 4> words = {"上午", "下午", "\xC9\xCF\xCE\xE7",
                                                       "\xCF\xC2\xCE\xE7"};
    if (text.empty() || !is_beyond_ascii(text[0])) return std::nullopt;
    for (int i = 0; i < std::ssize(words); ++i) {
        if (!text.starts_with(words[i])) continue;
        text = trim_left(text.substr(words[i].size()));
        return i % 2 * 12h;
    }
    return std::nullopt;
}

/// AM or PM, with or without dots.
std::optional<Duration> take_half_of_day(std::string_view& text) {
    const std::string_view rest = text.starts_with(' ') ? text.substr(1) : text;
    const bool has_dots = rest.size() >= 4 && starts_with_any_case(rest.substr(1), ".m.");
    if (!has_dots &&
        (rest.size() < 2 || to_lower(rest[1]) != 'm' || (rest.size() > 2 && is_letter(rest[2]))))
        return std::nullopt;
    const char half = to_lower(rest[0]);
    if (half != 'a' && half != 'p') return std::nullopt;
    text = rest.substr(has_dots ? 4 : 2);
    return half == 'p' ? 12h : 0h;
}

/// Whether a run of hex could not go on with `text`.
bool starts_with_mark(std::string_view text) {
    if (text.starts_with(": ") || (!text.empty() && is_one_of(text[0], "]);\t"))) return true;
    if (text.size() < 2 || text[0] != ' ') return false;
    const auto after_hex = std::ranges::find_if_not(text.substr(1), is_hex);
    return is_one_of(text[1], "-<>[(") ||
           (is_letter(text[1]) && after_hex != text.end() && is_letter(*after_hex));
}

/// Whether the digits after the separator that starts `text` are a fraction rather than data.
bool starts_with_fraction(std::string_view text, Habits& habits) {
    constexpr std::size_t most_decimals = 9;
    if (text.empty()) return false;
    const char separator = text[0];
    text.remove_prefix(1);
    const std::size_t digits = count_digits(text);
    if (separator == ' ') return digits == 3 && text.substr(digits).starts_with(']');
    if (separator != ',' && separator != ':') return false;

    const std::size_t hex = std::ranges::find_if_not(text, is_hex) - text.begin();
    const bool may_be_bytes = hex % 2 == 0 && (hex == text.size() || !is_letter(text[hex]));
    if (may_be_bytes && hex > 2 && (hex > digits || digits > most_decimals))
        habits.between_time_and_hex = separator;
    if (may_be_bytes && separator == habits.between_time_and_hex) return false;
    // Windows' %TIME% has hundredths. In `12:00:01,50 AA` they may as well be a byte.
    return digits > 2 || (digits > 0 && separator == ',' && starts_with_mark(text.substr(digits)));
}

/// Whether `text` has one more byte of a run between colons.
bool continues_hex(std::string_view text) {
    if (text.size() < 2 || text[0] != ':' || !is_hex(text[1])) return false;
    const std::string_view after = text.substr(text.size() >= 3 && is_hex(text[2]) ? 3 : 2);
    return trim(after).empty() || after.starts_with(':');
}

}  // namespace

std::optional<Duration> take_clock_time(std::string_view& text, Habits& habits) {
    std::string_view rest = text;
    std::optional<Duration> half = take_chinese_half_of_day(rest);
    const std::size_t size_before = rest.size();
    std::optional<Duration> time = take_time_of_day(rest);
    if (!time) return std::nullopt;
    if (size_before - rest.size() <= std::string_view{"00:00:00"}.size()) {
        if (starts_with_fraction(rest, habits)) {
            rest.remove_prefix(1);
            *time += take_fraction(rest);
        } else if (!half && continues_hex(rest)) {
            return std::nullopt;
        }
    }
    if (!half) half = take_half_of_day(rest);
    text = rest;
    return half ? *time % 12h + *half : *time;
}

}  // namespace canfdcom
