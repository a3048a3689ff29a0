#include "capture/tokens/stamp.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/tokens/char_set.hpp"
#include "capture/tokens/clock_time.hpp"

namespace canfdcom {
namespace {

int take_integer(std::string_view& text, std::size_t digits) {
    int value = 0;
    for (const char digit : text.substr(0, digits)) value = value * 10 + (digit - '0');
    text.remove_prefix(digits);
    return value;
}

bool take_word(std::string_view& text, std::string_view word) {
    const bool found = starts_with_any_case(text, word) &&
                       (text.size() == word.size() || !is_letter(text[word.size()]));
    if (found) text.remove_prefix(word.size());
    return found;
}

void skip_separators(std::string_view& text) {
    static constexpr CharSet separators{" \t-,_/]["};
    text.remove_prefix(separators.span(text));
}

/// `Z`, ` UTC`, `+08:00`, ` -0500`
std::optional<Duration> take_utc_offset(std::string_view& text) {
    std::string_view rest = text.starts_with(' ') ? text.substr(1) : text;
    if (rest.empty() || rest[0] == ']') return std::nullopt;
    if (take_word(text, "z")) return 0s;
    if (take_word(rest, "utc")) {
        text = rest;
        return 0s;
    }
    if (!rest.starts_with('+') && !rest.starts_with('-')) return std::nullopt;
    const int sign = rest[0] == '+' ? 1 : -1;
    rest.remove_prefix(1);
    const bool has_colon = count_digits(rest) == 2 && rest.size() >= 5 && rest[2] == ':' &&
                           count_digits(rest.substr(3)) == 2;
    if (!has_colon && count_digits(rest) != 4) return std::nullopt;
    const int hours = take_integer(rest, 2);
    rest.remove_prefix(has_colon ? 1 : 0);
    const int minutes = take_integer(rest, 2);
    if (hours > 14 || minutes % 15 != 0 || (!rest.empty() && is_hex(rest[0]))) return std::nullopt;
    text = rest;
    return sign * (std::chrono::hours{hours} + std::chrono::minutes{minutes});
}

std::optional<int> take_month(std::string_view& text) {
    if (text.size() < 3 || !is_letter(text[2])) return std::nullopt;
    constexpr std::array<std::string_view, 12> months = {"jan", "feb", "mar", "apr", "may", "jun",
                                                         "jul", "aug", "sep", "oct", "nov", "dec"};
    const char first = to_lower(text[0]);
    for (std::size_t i = 0; i < months.size(); ++i) {
        if (months[i][0] == first && take_word(text, months[i])) return static_cast<int>(i) + 1;
    }
    return std::nullopt;
}

/// `Mar 14 09:26:53 2026`, `14-Mar-2026 09:26:53`; the year may be missing.
std::optional<Stamp> take_with_month_name(std::string_view& text, Habits& habits) {
    std::string_view rest = text;
    Date date;
    const auto take_field = [&](int& field, std::size_t least, std::size_t most) {
        std::string_view next = rest;
        if (next.size() < text.size()) skip_separators(next);
        const std::size_t digits = count_digits(next);
        if (field != 0 || digits < least || digits > most || next.substr(digits).starts_with(':'))
            return;
        field = take_integer(next, digits);
        rest = next;
    };
    take_field(date.day, 1, 2);
    if (date.day != 0) skip_separators(rest);
    date.month = take_month(rest).value_or(0);
    if (date.month == 0) return std::nullopt;
    take_field(date.day, 1, 2);
    take_field(date.year, 4, 4);
    skip_separators(rest);
    const auto time = take_clock_time(rest, habits);
    if (!time || date.day < 1 || date.day > 31) return std::nullopt;
    if (rest.starts_with(" 20")) take_field(date.year, 4, 4);
    text = rest;
    return Stamp{Stamp::Kind::time_of_day, *time,
                 date.is_plausible() ? std::optional{date} : std::nullopt};
}

std::optional<Stamp> take_with_date(std::string_view& text, Habits& habits) {
    std::string_view rest = text;
    DateOrder order = habits.date_order;
    auto date = take_date(rest, order);
    if (!date) return std::nullopt;
    const bool year_first = count_digits(text) == 4;
    if (rest.starts_with('T') || rest.starts_with('t')) rest.remove_prefix(1);
    skip_separators(rest);
    const auto time = take_clock_time(rest, habits);
    if (!time) return std::nullopt;
    if (!year_first && !date->ambiguous && date->day != date->month)
        habits.date_order_is_known = true;
    if (date->ambiguous && !habits.date_order_is_known && order == DateOrder::day_first &&
        to_lower(rest.data()[-1]) == 'm') {
        // A log with AM and PM usually has the month first.
        order = DateOrder::month_first;
        std::swap(date->day, date->month);
    }
    habits.date_order = order;
    text = rest;
    return Stamp{Stamp::Kind::time_of_day, *time, date, take_utc_offset(text)};
}

/// `20260314 09:26:53`, `20260314_092653.011`; not `20260314 092653`, which is seven bytes.
std::optional<Stamp> take_with_compact_date(std::string_view& text, Habits& habits) {
    std::string_view rest = text;
    const Date date{take_integer(rest, 4), take_integer(rest, 2), take_integer(rest, 2)};
    const bool is_joined = rest[0] == '_' || to_lower(rest[0]) == 't';
    if (!date.is_plausible() || (!is_joined && rest[0] != ' ' && rest[0] != '-'))
        return std::nullopt;
    rest.remove_prefix(1);
    std::optional<Duration> time = take_clock_time(rest, habits);
    if (!time && count_digits(rest) == 6 && (is_joined || rest.substr(6).starts_with('.'))) {
        const std::chrono::hours hours{take_integer(rest, 2)};
        const std::chrono::minutes minutes{take_integer(rest, 2)};
        time = hours + minutes + take_seconds(rest).value_or(0s);
    }
    if (!time || *time >= 24h) return std::nullopt;
    text = rest;
    return Stamp{Stamp::Kind::time_of_day, *time, date, take_utc_offset(text)};
}

/// `2026年3月14日 09:26:53`, in any encoding.
std::optional<Stamp> take_with_chinese_date(std::string_view& text, Habits& habits) {
    std::string_view rest = text;
    Date date;
    for (int* field : {&date.year, &date.month, &date.day}) {
        *field = take_integer(rest, std::min<std::size_t>(count_digits(rest), 4));
        if (rest.empty() || !is_beyond_ascii(rest[0])) return std::nullopt;
        rest.remove_prefix(std::ranges::find_if_not(rest, is_beyond_ascii) - rest.begin());
    }
    rest = trim_left(rest);
    const auto time = take_clock_time(rest, habits);
    if (!time || !date.is_plausible()) return std::nullopt;
    text = rest;
    return Stamp{Stamp::Kind::time_of_day, *time, date};
}

/// `0.011`, `26:53.011`, `11.5ms`
std::optional<Stamp> take_decimal(std::string_view& text) {
    std::string_view rest = text;
    Duration minutes{};
    if (const std::size_t digits = count_digits(rest);
        digits <= 4 && rest.substr(digits).starts_with(':')) {
        minutes = std::chrono::minutes{take_integer(rest, digits)};
        rest.remove_prefix(1);
    }
    const std::string_view fraction = rest.substr(count_digits(rest));
    if (!fraction.starts_with('.') || count_digits(fraction.substr(1)) == 0) return std::nullopt;
    auto time = take_seconds(rest);
    if (!time || rest.starts_with('.')) return std::nullopt;
    std::string_view unit = rest.starts_with(' ') ? rest.substr(1) : rest;
    if (take_word(unit, "ms")) {
        *time /= 1000;
        rest = unit;
    } else if (take_word(unit, "s")) {
        rest = unit;
    }
    if (!rest.empty() && is_letter(rest[0])) return std::nullopt;
    text = rest;
    return Stamp{Stamp::Kind::seconds, minutes + *time};
}

std::optional<Stamp> take_any_stamp(std::string_view& text, Habits& habits) {
    const std::size_t digits = count_digits(text);
    if (digits == text.size()) return std::nullopt;
    const char next = text[digits];
    if (digits == 0 && !is_letter(next) && !is_beyond_ascii(next)) return std::nullopt;
    if (digits == 8 && next != '.') return take_with_compact_date(text, habits);
    if (digits > 0 && is_beyond_ascii(next)) return take_with_chinese_date(text, habits);
    if (digits == 0 ? !is_beyond_ascii(next) : next == ' ')
        return take_with_month_name(text, habits);
    if (next == ':' || digits == 0) {
        const auto time = take_clock_time(text, habits);
        if (!time) return take_decimal(text);
        take_utc_offset(text);
        return Stamp{Stamp::Kind::time_of_day, *time};
    }
    if (next != '-' && next != '/' && next != '.') return std::nullopt;
    const std::string_view fraction = text.substr(digits + 1);
    if (next == '.' && !fraction.substr(count_digits(fraction)).starts_with('.'))
        return take_decimal(text);
    if (const auto stamp = take_with_date(text, habits)) return stamp;
    return next == '.' ? take_decimal(text) : take_with_month_name(text, habits);
}

/// Whether `text` could be a half of the day, a zone or a year, after a time.
bool may_qualify_time(std::string_view text) {
    static constexpr CharSet first_letters{"pPuUzZ+-"};
    if (text.starts_with(' ')) text.remove_prefix(1);
    if (text.empty()) return false;
    if (text.size() == 1 || first_letters.has(text[0])) return true;
    return text.starts_with("20") ||
           (to_lower(text[0]) == 'a' && (to_lower(text[1]) == 'm' || text[1] == '.'));
}

void remember_second(std::string_view text, const Stamp& stamp, Habits& habits) {
    auto& last = habits.last_second;
    last.text.clear();
    std::size_t size = text.size();
    while (size > 0 && is_digit(text[size - 1])) --size;
    const bool ends_in_fraction = size > 4 && text[size - 1] == '.' && text[size - 4] == ':';
    if (!ends_in_fraction || stamp.utc_offset) return;
    last.text = text.substr(0, size);
    last.time = std::chrono::floor<std::chrono::seconds>(stamp.time);
    last.date = stamp.date;
}

}  // namespace

std::optional<Stamp> take_stamp(std::string_view& text, Habits& habits) {
    const auto& last = habits.last_second;
    const std::size_t size = last.text.size();
    if (size > 0 && text.size() > size && text[size - 1] == '.' && is_digit(text[size]) &&
        text.starts_with(last.text)) {
        std::string_view rest = text.substr(size);
        const Duration fraction = take_fraction(rest);
        if (!may_qualify_time(rest)) {
            text = rest;
            return Stamp{Stamp::Kind::time_of_day, last.time + fraction, last.date};
        }
    }
    const char* const start = text.data();
    std::optional<Stamp> stamp = take_any_stamp(text, habits);
    if (stamp && stamp->kind == Stamp::Kind::time_of_day)
        remember_second({start, text.data()}, *stamp, habits);
    return stamp;
}

void mend_socat_time(std::string_view line, Stamp& stamp, Habits& habits) {
    const std::size_t point = line.find('.');
    if (point == std::string_view::npos || count_digits(line.substr(point + 1)) != 9 ||
        !starts_with_any_case(trim(line.substr(point + 10)), "length="))
        return;
    habits.has_nanoseconds |= !line.substr(point + 1).starts_with("000");
    if (!habits.has_nanoseconds) stamp.time += stamp.time % 1s * 999;
}

Timestamp LogClock::resolve(const Stamp& stamp) {
    if (stamp.kind == Stamp::Kind::seconds) {
        last_ = unit_ == 1s ? stamp.time : stamp.time / (1s / unit_);
    } else if (stamp.kind == Stamp::Kind::since_previous) {
        last_ +=
            std::min(stamp.time / (1s / unit_), Timestamp::max() - std::max(last_, Timestamp{}));
    } else if (stamp.date) {
        last_ = stamp.utc_offset ? utc_time(*stamp.date, stamp.time) - *stamp.utc_offset
                                 : local_time(*stamp.date, stamp.time);
    } else {
        last_ = days_.since_first_midnight(stamp.time);
    }
    return last_;
}

}  // namespace canfdcom
