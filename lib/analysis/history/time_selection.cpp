#include "analysis/history/time_selection.hpp"

#include <algorithm>

#include "analysis/history/silences.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "io/time_zone.hpp"
#include "logs/frame_writer.hpp"
#include "logs/writers/put.hpp"
#include "text/csv_cells.hpp"

namespace canfdcom {
namespace {

/// The seconds may be left out. A log without dates counts its hours on beyond 23.
std::optional<Duration> parse_clock(std::string_view text) {
    const std::size_t digits = count_digits(text);
    if (digits == 0 || digits > 4 || !text.substr(digits).starts_with(':')) return std::nullopt;
    const std::string within_hour =
        fmt::format("0{}{}", text.substr(digits), text.size() == digits + 3 ? ":00" : "");
    std::string_view rest = within_hour;
    const std::optional<Duration> time = take_time_of_day(rest);
    if (!time || !rest.empty()) return std::nullopt;
    return std::stoi(std::string(text.substr(0, digits))) * 1h + *time;
}

/// On the day of the first frame, or on the next if it is long past.
Timestamp find_time_of_day(Duration clock, Timestamp first) {
    constexpr Duration long_past = 16h;
    const auto on_day = [&](int days) -> Timestamp {
        if (first < earliest_date) return clock + days * 24h;
        using namespace std::chrono;
        const local_days day =
            floor<std::chrono::days>(to_local(sys_seconds{floor<seconds>(first)}));
        return to_utc(day + days * 24h + floor<seconds>(clock)).time_since_epoch() + clock % 1s;
    };
    return on_day(on_day(0) + long_past < first ? 1 : 0);
}

Timestamp find_moment(const Moment& moment, Timestamp first) {
    if (moment.kind == Moment::Kind::time_of_day) return find_time_of_day(moment.time, first);
    return moment.kind == Moment::Kind::after_first ? first + moment.time : moment.time;
}

}  // namespace

Moment parse_moment(std::string_view text) {
    if (text.starts_with('+')) {
        return {Moment::Kind::after_first,
                parse_time(text.substr(1), TimeUnit::seconds, 0s, 24h * 365)};
    }
    if (const auto clock = parse_clock(text)) return {Moment::Kind::time_of_day, *clock};
    std::string_view rest = text;
    DateOrder order = DateOrder::day_first;
    if (const auto date = count_digits(text) == 4 ? take_date(rest, order) : std::nullopt) {
        const auto clock = rest.empty()               ? 0s
                           : is_one_of(rest[0], " T") ? parse_clock(rest.substr(1))
                                                      : std::nullopt;
        if (clock && *clock < 24h) return {Moment::Kind::absolute, local_time(*date, *clock)};
    } else if (const auto seconds = csv::parse_duration(text, 1s)) {
        return {Moment::Kind::absolute, *seconds};
    }
    throw UsageError(fmt::format(
        "{} is not a time such as 14:01:00.5, '2026-03-14 14:01:00', 1700000000.5 or +2min",
        cite(text)));
}

void TimeSelection::start_capture() {
    first_ = last_match_ = last_dropped_ = std::nullopt;
    oldest_ = end_;
    has_selected_ = has_lost_frames_ = false;
    is_selecting_ = !options_.since && options_.around.empty();
}

void TimeSelection::resolve(Timestamp first) {
    first_ = first;
    since_ = options_.since ? find_moment(*options_.since, first) : Timestamp::min();
    until_ = options_.until ? find_moment(*options_.until, first) : Timestamp::max();
    if (until_ < since_ && options_.until && options_.until->kind == Moment::Kind::time_of_day &&
        since_ - until_ > 12h)
        until_ += 24h;
}

void TimeSelection::on_frame(const FrameEvent& event) {
    if (!first_ && !event.time)
        throw UsageError("the frames have no times, so they cannot be chosen by time");
    // As the outputs show it, and with room for a window.
    constexpr Timestamp latest = 24h * 365 * 280;
    if (event.time)
        last_ = std::chrono::floor<std::chrono::microseconds>(std::min(*event.time, latest));
    if (!first_) resolve(last_);
    is_selecting_ = last_ >= since_ && last_ <= until_;
    if (is_selecting_ && !options_.around.empty()) {
        if (std::ranges::any_of(options_.around,
                                [&](const auto& matches) { return matches(event.frame); }))
            release(last_);
        is_selecting_ =
            last_match_ && last_ <= *last_match_ + window() && last_ >= *last_match_ - window();
        if (!is_selecting_) wait(event, last_);
    }
    has_selected_ |= is_selecting_;
    if (is_selecting_) next_.on_frame(event);
}

void TimeSelection::wait(const FrameEvent& event, Timestamp time) {
    constexpr std::size_t most_buses = 64;
    const std::string_view name = event.bus.substr(0, longest_interface_name);
    const auto bus =
        std::min<std::size_t>(std::ranges::find(buses_, name) - buses_.begin(), most_buses - 1);
    if (bus == buses_.size()) buses_.emplace_back(name);
    if (ring_.empty()) ring_.resize(most_waiting);
    Waiting& slot = ring_[static_cast<std::size_t>(end_++ % most_waiting)];
    if (end_ - oldest_ > most_waiting) {
        last_dropped_ = slot.time;
        ++oldest_;
    }
    slot = {event.frame, event.direction, static_cast<std::uint8_t>(bus), time};
}

void TimeSelection::release(Timestamp match) {
    const auto is_near = [&](Timestamp time) {
        return time >= match - window() && time <= match + window();
    };
    has_lost_frames_ |= last_dropped_ && is_near(*last_dropped_);
    last_dropped_.reset();
    last_match_ = match;
    for (; oldest_ < end_; ++oldest_) {
        const Waiting& waiting = ring_[static_cast<std::size_t>(oldest_ % most_waiting)];
        if (is_near(waiting.time))
            next_.on_frame({waiting.frame, waiting.direction, waiting.time, buses_[waiting.bus]});
    }
}

std::vector<std::string> TimeSelection::warnings() const {
    std::vector<std::string> warnings;
    if (has_lost_frames_) {
        warnings.push_back(
            fmt::format("the window before a match holds more than {} frames, and the earlier ones "
                        "are left out",
                        most_waiting));
    }
    if (!has_selected_ && first_) {
        warnings.push_back(
            fmt::format("no frame {}; the log runs from {} to {}",
                        options_.around.empty() ? "lies between these times" : "matches",
                        format_clock(*first_), format_clock(last_)));
    }
    return warnings;
}

}  // namespace canfdcom
