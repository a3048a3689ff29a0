#pragma once

#include <optional>

#include "base/time.hpp"

namespace canfdcom {

/// Maps a log's time stamps onto the clock, for --realtime.
class ReplayClock {
public:
    /// The first frame is due at once, and so is one without a stamp or from before the last.
    Instant due_at(std::optional<Timestamp> stamp) const {
        if (!stamp || !last_stamp_ || *stamp < *last_stamp_) return {};
        return last_due_ + std::min<Duration>(*stamp - *last_stamp_, 24h * 365);
    }

    /// The frame has left. Slight lateness is made up for; after a hold-up the rest keep their
    /// spacing, rather than leave in a burst.
    void advance(std::optional<Timestamp> stamp, Instant now) {
        if (!stamp) return;
        const Instant due = due_at(stamp);
        last_due_ = now - due > 50ms ? now : due;
        last_stamp_ = stamp;
    }

private:
    std::optional<Timestamp> last_stamp_;
    Instant last_due_;
};

}  // namespace canfdcom
