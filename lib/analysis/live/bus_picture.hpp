#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "base/deadline.hpp"
#include "base/serial_line.hpp"
#include "can/frame_event.hpp"
#include "signals/signal_reader.hpp"

namespace canfdcom {

/// What the loads are measured against. A load whose speed is unknown is not shown.
struct Speeds {
    std::optional<std::uint32_t> bitrate{};
    std::optional<std::uint32_t> data_bitrate{};
    std::optional<SerialLine> serial{};
};

/// What is known of a bus now: the last frame of each ID, and how busy the bus is.
class BusPicture {
public:
    /// Frames under further IDs count only towards the rates.
    static constexpr std::size_t most_rows = 16384;

    struct Row {
        Frame frame;
        std::uint64_t count = 0;
        std::optional<double> period;  // in milliseconds
        Instant heard_at;
        std::array<Instant, max_fd_length> fresh_until{};  // for each byte that has changed
        LatestValues values;

        // The period is a mean, since a port delivers frames in batches.
        std::optional<Timestamp> mean_start;
        std::uint32_t intervals = 0;
        bool is_period_settled = false;

        /// When the ID counts as silent.
        Instant silent_from() const;
    };

    /// The bus, whether the ID is extended, the ID, and whether we sent the frames.
    using Rows = std::map<std::tuple<std::string, bool, std::uint32_t, bool>, Row>;

    /// Loads are shares of the whole, from 0 to 1.
    struct Rates {
        std::uint64_t frames = 0;
        std::optional<double> bus_load;
        std::optional<double> serial_load;  // of the busier direction
    };

    void set_speeds(const Speeds& speeds) { speeds_ = speeds; }
    void show_signals(const Database& database) { signals_.emplace(database); }

    /// Periods come from the event's time. All else goes by `now`.
    void add(const FrameEvent& event, Instant now);
    void add_serial_bytes(Direction direction, std::size_t count, Instant now);

    /// Brings rates() up to date, and returns when they next change if no more traffic comes.
    Deadline update_rates(Instant now);

    const Rows& rows() const { return rows_; }
    bool has_more_rows() const { return has_more_rows_; }
    std::uint64_t frames() const { return frames_; }

    /// Those of the last full second.
    Rates rates() const;

    std::uint64_t faults = 0;
    std::string message;

private:
    struct Traffic {
        std::uint64_t frames = 0;
        Duration bus_time{};
        std::array<std::uint64_t, 2> bytes{};  // received and sent

        bool operator==(const Traffic&) const = default;
    };

    Traffic& traffic_at(Instant now);

    Speeds speeds_;
    std::optional<SignalReader> signals_;
    Rows rows_;
    bool has_more_rows_ = false;
    std::uint64_t frames_ = 0;

    Traffic this_second_;
    Traffic last_second_;
    Deadline second_end_;
};

}  // namespace canfdcom
