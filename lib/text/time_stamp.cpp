#include "text/time_stamp.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "io/time_zone.hpp"
#include "text/digits.hpp"

namespace canfdcom {
namespace {

/// A run of digits.
struct Number {
    std::int64_t value = 0;
    std::size_t digits = 0;
};

inline Number take_number(std::string_view& text, std::size_t most_digits) {
    const char* const digits = text.data();
    const std::size_t most = std::min(most_digits, text.size());
    std::int64_t value = 0;
    std::size_t count = 0;
    for (; count < most && is_digit(digits[count]); ++count)
        value = value * 10 + (digits[count] - '0');
    text.remove_prefix(count);
    return {value, count};
}

bool take(std::string_view& text, char wanted) {
    if (!text.starts_with(wanted)) return false;
    text.remove_prefix(1);
    return true;
}

bool starts_with_digit(std::string_view text) {
    return !text.empty() && is_digit(text[0]);
}

}  // namespace

Duration take_fraction(std::string_view& text) {
    static constexpr std::array<std::int64_t, 10> scale = {
        0, 100'000'000, 10'000'000, 1'000'000, 100'000, 10'000, 1000, 100, 10, 1};
    const Number number = take_number(text, 9);
    while (starts_with_digit(text)) text.remove_prefix(1);
    return Duration{number.value * scale[number.digits]};
}

std::optional<Duration> take_seconds(std::string_view& text) {
    // Nanoseconds since 1970 overflow in 2262.
    constexpr std::int64_t most_seconds = 9'000'000'000;
    const char* const start = text.data();
    const char* const end = start + text.size();
    const char* at = start;
    std::int64_t seconds = text.size() >= 8 ? value_of_digits(start, 8) : -1;
    at += seconds >= 0 ? 8 : 0;
    seconds = std::max<std::int64_t>(seconds, 0);
    for (; at != end && is_digit(*at) && seconds <= most_seconds; ++at)
        seconds = seconds * 10 + (*at - '0');
    if (at == start || seconds > most_seconds) return std::nullopt;

    const bool may_be_microseconds = end - at > 7 && *at == '.' && !is_digit(at[7]);
    if (const std::int64_t micro = may_be_microseconds ? value_of_digits(at - 1, 6) : -1;
        micro >= 0) {
        text = {at + 7, end};
        return std::chrono::seconds{seconds} + std::chrono::microseconds{micro};
    }
    text = {at, end};
    return std::chrono::seconds{seconds} + (take(text, '.') ? take_fraction(text) : Duration{});
}

std::optional<Duration> take_time_of_day(std::string_view& text) {
    std::string_view rest = text;
    const Number hours = take_number(rest, 2);
    if (hours.digits == 0 || hours.value > 23 || !take(rest, ':')) return std::nullopt;
    const Number minutes = take_number(rest, 2);
    if (minutes.digits != 2 || minutes.value > 59 || !take(rest, ':')) return std::nullopt;
    const Number seconds = take_number(rest, 2);
    if (seconds.digits != 2 || seconds.value > 60 || starts_with_digit(rest)) return std::nullopt;

    const bool has_fraction = rest.size() >= 2 && is_digit(rest[1]) && take(rest, '.');
    const Duration fraction = has_fraction ? take_fraction(rest) : Duration{};
    text = rest;
    return std::chrono::seconds{(hours.value * 60 + minutes.value) * 60 + seconds.value} + fraction;
}

std::optional<Date> take_date(std::string_view& text, DateOrder& order) {
    std::string_view rest = text;
    const Number first = take_number(rest, 4);
    if (first.digits == 0 || rest.empty()) return std::nullopt;
    const char separator = rest[0];
    if (!take(rest, '-') && !take(rest, '/') && !take(rest, '.')) return std::nullopt;
    const Number second = take_number(rest, 2);
    if (second.digits == 0 || !take(rest, separator)) return std::nullopt;
    const Number third = take_number(rest, first.digits == 4 ? 2 : 4);
    if (third.digits == 0 || third.digits == 3 || starts_with_digit(rest)) return std::nullopt;

    Date date{static_cast<int>(first.value), static_cast<int>(second.value),
              static_cast<int>(third.value)};
    DateOrder seen = order;
    if (first.digits < 4 && third.digits < 4 && separator == '-') {
        date.year += 2000;
    } else if (first.digits < 4) {
        std::swap(date.year, date.day);
        if (third.digits < 4) date.year += 2000;
        date.ambiguous =
            separator != '.' && date.day <= 12 && date.month <= 12 && date.day != date.month;
        if (!date.ambiguous && date.day != date.month) {
            seen = date.month > 12 ? DateOrder::month_first : DateOrder::day_first;
        }
        if (seen == DateOrder::month_first) std::swap(date.day, date.month);
    }
    if (!date.is_plausible()) return std::nullopt;
    order = seen;
    text = rest;
    return date;
}

Timestamp local_time(const Date& date, Duration time_of_day) {
    // A zone's offset changes only on the hour.
    static Date cached_date;
    static std::chrono::hours cached_hour;
    static Timestamp start_of_hour;
    const auto hour = std::chrono::floor<std::chrono::hours>(time_of_day);
    if (date != cached_date || hour != cached_hour) {
        const std::chrono::local_days day{std::chrono::year{date.year} / date.month / date.day};
        start_of_hour = to_utc(day + hour).time_since_epoch();
        cached_date = date;
        cached_hour = hour;
    }
    return start_of_hour + (time_of_day - hour);
}

Timestamp utc_time(const Date& date, Duration time_of_day) {
    const std::chrono::sys_days day = std::chrono::year{date.year} / date.month / date.day;
    return day.time_since_epoch() + time_of_day;
}

std::string format_local_time(Timestamp time) {
    const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
    const std::chrono::local_seconds local = to_local(std::chrono::sys_seconds{seconds});
    const auto day = std::chrono::floor<std::chrono::days>(local);
    const std::chrono::year_month_day date{day};
    const std::chrono::hh_mm_ss clock{local - day};
    return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}.{:06}", int{date.year()},
                       unsigned{date.month()}, unsigned{date.day()}, clock.hours().count(),
                       clock.minutes().count(), clock.seconds().count(), (time - seconds) / 1us);
}

}  // namespace canfdcom
