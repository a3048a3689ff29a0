#pragma once

#include "capture/habits.hpp"
#include "text/day_counter.hpp"

namespace canfdcom {

/// A time stamp as a log wrote it.
struct Stamp {
    enum class Kind { seconds, since_previous, time_of_day };

    Kind kind = Kind::seconds;
    Duration time{};
    std::optional<Date> date{};
    std::optional<Duration> utc_offset{};
};

/// Removes a time stamp from the start of `text`: a time of day with or without a date, or seconds
/// with decimals. Hex bytes between colons or dashes are not a time stamp.
std::optional<Stamp> take_stamp(std::string_view& text, Habits& habits);

/// socat 1.7.4 prints microseconds in nine digits, where later versions mean nanoseconds.
void mend_socat_time(std::string_view line, Stamp& stamp, Habits& habits);

/// Turns the stamps of one log into times. Without a date they count from the first midnight.
class LogClock {
public:
    /// `unit` is what a number counts, if the user has said so.
    explicit LogClock(std::optional<Duration> unit) : unit_(unit.value_or(1s)) {}

    Timestamp resolve(const Stamp& stamp);

private:
    Duration unit_;
    Timestamp last_{};
    DayCounter days_;
};

}  // namespace canfdcom
