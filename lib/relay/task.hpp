#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/deadline.hpp"
#include "can/id_list.hpp"
#include "relay/send_schedule.hpp"
#include "relay/tally.hpp"

namespace canfdcom {

/// IDs, and the first data bytes.
struct Pattern {
    IdList ids;
    std::string digits;  // hex in upper case, or X for any

    bool matches(const Frame& frame) const;
};

/// `581`, `580-5FF` or `581#43xx10`. Throws UsageError.
Pattern parse_pattern(std::string_view text);

struct TaskOptions {
    std::vector<ScheduledFrame> send;
    std::vector<Pattern> expect;
    std::optional<std::uint64_t> count;  // of frames to the bus
    std::optional<Duration> timeout;
    std::optional<Duration> linger;  // after the last frame has left

    bool repeats() const { return !send.empty() && send.front().period; }

    /// Whether the run is over as soon as the frames have left.
    bool only_sends() const {
        return !send.empty() && !repeats() && expect.empty() && !count && !timeout;
    }
};

/// The state of the port's side of a run.
struct Progress {
    bool is_connected = false;
    bool is_setting_up = false;
    bool is_searching = false;  // for the bit rate
    bool has_queued_bytes = false;
    bool has_unread_frames = false;  // in a file or a replay
};

/// What a run is to send and to wait for, when it ends, and whether it has failed.
class Task {
public:
    explicit Task(const TaskOptions& options);

    /// A time-out that was given also bounds the wait for a peer, and the search for a bit rate.
    void wait_from(Instant now);

    /// The adapter is set up, so the schedule starts, and the time-out starts again.
    void begin(Instant now);
    bool has_begun() const { return has_begun_; }

    /// Calls `send` for each frame whose turn has come.
    template <typename Send>
    void take_turn(Instant now, const Send& send) {
        schedule_.take_due(now, end_, send);
    }
    Deadline next_turn() const { return schedule_.next_turn(); }

    /// Counts a received frame if it is to be passed on.
    bool takes(const Frame& frame) {
        if (!options_.expect.empty() && !is_expected(frame)) return false;
        ++taken_;
        return true;
    }
    bool has_enough() const { return taken_ == wanted_; }

    /// Whether the linger time has yet to start, which on_all_sent() does.
    bool awaits_all_sent() const { return options_.linger && !linger_end_; }
    void on_all_sent(Instant now);

    void on_reader_gone(Instant now);

    /// Whether nobody reads the received frames, and nothing is left that could be sent.
    bool is_abandoned(const Progress& progress, Instant now) const;

    /// Decides whether the run ends now.
    bool ends(const Progress& progress, Instant now);

    /// When is_abandoned() or ends() may next change by the clock alone.
    Deadline deadline(Instant now) const;

    /// Why the frames that the options ask for did not come; empty if nothing is missing.
    Message shortfall() const;

    /// Whether --send, --expect or --count was not fulfilled. Unsent frames must be in the tally.
    bool has_failed(const Tally& tally) const;

    /// Whether any lost frame fails the run. Noise does not undo a reply, nor a frame that left.
    bool needs_every_frame() const { return options_.expect.empty() && !options_.only_sends(); }

private:
    bool asks_once() const;
    bool is_expected(const Frame& frame) const;
    bool has_failed_to_send(const Tally& tally) const;
    Deadline set_up_end() const;

    const TaskOptions& options_;
    std::optional<std::uint64_t> wanted_;
    std::uint64_t taken_ = 0;
    bool has_begun_ = false;
    bool port_is_blocked_ = false;
    SendSchedule schedule_;
    Deadline end_;
    Deadline linger_end_;
    Deadline unread_end_;
};

}  // namespace canfdcom
