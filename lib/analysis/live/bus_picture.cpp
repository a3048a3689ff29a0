#include "analysis/live/bus_picture.hpp"

#include <algorithm>
#include <utility>

#include "can/frame_time.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {
namespace {

/// How long a byte that has changed stands out.
constexpr Duration fresh_time = 1s;

/// A period is the mean of about this much time.
constexpr Duration mean_time = 1s;

void mark_changes(BusPicture::Row& row, const Frame& frame, Instant now) {
    const ByteView before = row.frame.payload();
    const ByteView data = frame.payload();
    for (std::size_t at = 0; at < data.size(); ++at) {
        if (at >= before.size() || data[at] != before[at]) row.fresh_until[at] = now + fresh_time;
    }
}

void measure_period(BusPicture::Row& row, Timestamp time) {
    if (row.mean_start && time >= *row.mean_start) {
        // In doubles, because a log can state times whose difference overflows.
        const double span = to_milliseconds(time) - to_milliseconds(*row.mean_start);
        const bool is_full = span >= to_milliseconds(mean_time);
        ++row.intervals;
        if (is_full || !row.is_period_settled) row.period = span / row.intervals;
        if (!is_full) return;
        row.is_period_settled = true;
    }
    row.mean_start = time;
    row.intervals = 0;
}

}  // namespace

Instant BusPicture::Row::silent_from() const {
    const double milliseconds = period ? std::clamp(3 * *period, 1000.0, 5000.0) : 2000;
    return heard_at + std::chrono::milliseconds{static_cast<int>(milliseconds)};
}

void BusPicture::add(const FrameEvent& event, Instant now) {
    const Frame& frame = event.frame;
    ++frames_;
    Traffic& traffic = traffic_at(now);
    ++traffic.frames;
    if (speeds_.bitrate)
        traffic.bus_time += time_on_bus(frame, *speeds_.bitrate, speeds_.data_bitrate);

    const Rows::key_type key{event.bus.substr(0, longest_interface_name), frame.extended, frame.id,
                             event.direction == Direction::sent};
    if (rows_.size() == most_rows && !rows_.contains(key)) {
        has_more_rows_ = true;
        return;
    }
    Row& row = rows_[key];
    if (row.count++ > 0) mark_changes(row, frame, now);
    row.frame = frame;
    if (signals_) row.values.update(signals_->read(event));
    row.heard_at = now;
    if (event.time) measure_period(row, *event.time);
}

void BusPicture::add_serial_bytes(Direction direction, std::size_t count, Instant now) {
    traffic_at(now).bytes[direction == Direction::sent ? 1 : 0] += count;
}

BusPicture::Traffic& BusPicture::traffic_at(Instant now) {
    if (!update_rates(now)) second_end_ = now + 1s;
    return this_second_;
}

Deadline BusPicture::update_rates(Instant now) {
    while (is_due(second_end_, now)) {
        last_second_ = std::exchange(this_second_, {});
        second_end_ = last_second_ == Traffic{} ? Deadline{} : second_end_.value_or(now) + 1s;
    }
    return second_end_;
}

BusPicture::Rates BusPicture::rates() const {
    const auto share = [](Duration busy) { return to_milliseconds(busy) / 1000; };
    Rates rates;
    rates.frames = last_second_.frames;
    if (speeds_.bitrate) rates.bus_load = share(last_second_.bus_time);
    if (speeds_.serial) {
        const auto bytes = static_cast<double>(std::ranges::max(last_second_.bytes));
        rates.serial_load = share(speeds_.serial->time_of(bytes));
    }
    return rates;
}

}  // namespace canfdcom
