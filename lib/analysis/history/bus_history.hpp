#pragma once

#include <deque>
#include <string>
#include <vector>

#include "analysis/history/rhythm.hpp"
#include "analysis/history/value_history.hpp"
#include "base/fault.hpp"
#include "can/frame_event.hpp"
#include "signals/signal_reader.hpp"

namespace canfdcom {

/// What one ID did. Its times count from the start of the log.
struct IdHistory {
    std::uint64_t count = 0;
    std::optional<Duration> first;
    Duration last{};
    std::uint64_t presence =
        0;                   // a bit for each cell of BusHistory::cell() in which it had a frame
    std::uint16_t dlcs = 0;  // a bit for each that its data frames had
    Direction direction = Direction::unknown;
    std::size_t bus = 0;
    Frame frame;  // with the first value of each byte, and the greatest length
    std::array<Byte, max_fd_length> changed_bits{};
    Rhythm rhythm;
    ValueHistory values;
};

/// What happened in a log, gathered in one pass and in bounded memory.
class BusHistory final : public FrameSink {
public:
    static constexpr std::size_t most_ids = 4096;
    static constexpr std::size_t most_buses = 64;
    static constexpr std::size_t most_incidents = 100;

    /// Faults of one kind that came close together.
    struct Incident {
        FaultKind kind;
        Duration first;
        Duration last;
        std::uint64_t count;
    };

    /// From `elapsed` on, the log's own times are later by `offset`.
    struct Epoch {
        Duration elapsed;
        Duration offset;
    };

    explicit BusHistory(bool keeps_directions) : keeps_directions_(keeps_directions) {}

    void track_signals(const Database& database) { signals_.emplace(database); }

    void on_frame(const FrameEvent& event) override { on_frames({&event, 1}); }
    void on_frames(std::span<const FrameEvent> events) override;

    /// It is placed at the time of the last frame, if it has none.
    void add_fault(FaultKind kind, std::optional<Timestamp> time = {});

    /// The next capture goes on where this one ends, whatever its times are.
    void start_capture() { is_new_capture_ = true; }

    /// By bus, then by ID.
    std::vector<const IdHistory*> ids() const;

    const std::vector<std::string>& buses() const { return buses_; }
    const std::vector<Incident>& incidents() const { return incidents_; }
    const std::vector<Epoch>& epochs() const { return epochs_; }
    const Rhythm& rhythm() const { return rhythm_; }
    std::uint64_t frames() const { return frames_; }
    std::uint64_t untracked_frames() const { return untracked_frames_; }
    std::uint64_t unlisted_faults() const { return unlisted_faults_; }
    Duration length() const { return elapsed_; }
    Duration cell() const { return Duration{std::int64_t{1} << cell_bits_}; }

    /// The log's own time.
    Timestamp time_at(Duration elapsed) const;

private:
    void add(const FrameEvent& event);
    IdHistory* find(const FrameEvent& event);
    std::size_t find_bus(std::string_view name);
    Duration advance(Timestamp time);
    void start_epoch(Timestamp time);
    void widen_cells();

    struct Slot {
        std::uint64_t key = 0;
        IdHistory* id = nullptr;
    };

    static constexpr unsigned slot_bits = 13;

    bool keeps_directions_;
    std::optional<SignalReader> signals_;
    std::deque<IdHistory> ids_;
    std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << slot_bits);
    std::vector<std::string> buses_;
    std::size_t last_bus_ = 0;
    std::vector<Incident> incidents_;
    std::vector<Epoch> epochs_;
    Rhythm rhythm_;
    Duration offset_{};
    Duration elapsed_{};
    unsigned cell_bits_ = 10;
    bool is_new_capture_ = true;
    std::uint64_t frames_ = 0;
    std::uint64_t untracked_frames_ = 0;
    std::uint64_t unlisted_faults_ = 0;
};

}  // namespace canfdcom
