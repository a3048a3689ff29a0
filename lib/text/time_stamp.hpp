#pragma once

#include <optional>
#include <string>

#include "base/time.hpp"

// Each take_ function removes what it reads from the start of `text`, or leaves the text alone.

namespace canfdcom {

/// The digits after a decimal point.
Duration take_fraction(std::string_view& text);

/// `166.5`, with any number of decimals or none.
std::optional<Duration> take_seconds(std::string_view& text);

/// `09:26:53`, with optional decimals; the time since midnight.
std::optional<Duration> take_time_of_day(std::string_view& text);

struct Date {
    int year = 0;
    int month = 0;
    int day = 0;
    bool ambiguous = false;  // day and month could be swapped

    bool is_plausible() const {
        return year >= 1970 && year <= 2200 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
    }

    bool operator==(const Date&) const = default;
};

enum class DateOrder { day_first, month_first };

/// `2026-03-14`, `14.03.2026`, `3/14/26`. `order` settles what the numbers do not, and learns
/// from those that do.
std::optional<Date> take_date(std::string_view& text, DateOrder& order);

/// Since 1970, taking the date and time as local.
Timestamp local_time(const Date& date, Duration time_of_day);

/// The same, taking them as UTC.
Timestamp utc_time(const Date& date, Duration time_of_day);

/// `2026-03-14 09:26:53.011000`, in local time.
std::string format_local_time(Timestamp time);

}  // namespace canfdcom
