#pragma once

#include <optional>
#include <vector>

#include "base/deadline.hpp"
#include "can/frame.hpp"

namespace canfdcom {

/// A frame of --send.
struct ScheduledFrame {
    Frame frame;
    std::optional<Duration> period{};  // none: it is sent once
};

/// Says when each frame is to be sent. It does not drift, and skips the turns that were missed.
class SendSchedule {
public:
    /// All frames are due at `now`.
    void start(const std::vector<ScheduledFrame>& frames, Instant now) {
        for (const ScheduledFrame& frame : frames) entries_.push_back({frame, now});
    }

    /// Calls `send` for each frame that is due. No repeat is due at `end` or later.
    template <typename Send>
    void take_due(Instant now, Deadline end, const Send& send) {
        for (auto& [scheduled, next] : entries_) {
            if (!next || *next > now) continue;
            const std::optional<Duration> period = scheduled.period;
            if (!period || !is_due(end, *next)) send(scheduled.frame);
            next = period ? turn_after(*next, *period, now) : Deadline{};
        }
    }

    Deadline next_turn() const {
        Deadline first;
        for (const Entry& entry : entries_) first = earliest({first, entry.next});
        return first;
    }

private:
    struct Entry {
        ScheduledFrame scheduled;
        Deadline next;
    };

    /// After a late turn, the next is skipped too if it would follow within a quarter of the
    /// period.
    static Deadline turn_after(Instant turn, Duration period, Instant now) {
        return turn + ((now - turn + period / 4) / period + 1) * period;
    }

    std::vector<Entry> entries_;
};

}  // namespace canfdcom
