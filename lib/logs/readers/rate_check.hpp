#pragma once

#include <algorithm>

#include "can/frame_time.hpp"
#include "logs/readers/log_entry.hpp"

namespace canfdcom::logs {

/// Notices times that were read in too small a unit: the frames come faster than any bus is.
class RateCheck {
public:
    /// Returns true once it has seen enough.
    bool add(const LogEntry& entry) {
        constexpr std::size_t enough = 1000;
        if (frames_ == enough || !entry.time) return false;
        if (entry.time_unit == 0s || entry.time_unit >= 1s) return false;
        first_ = std::min(first_, *entry.time);
        last_ = std::max(last_, *entry.time);
        busy_ += time_on_bus(entry.frame, 1'000'000, 10'000'000);
        return ++frames_ == enough;
    }

    bool is_too_fast(std::size_t buses) const {
        constexpr std::size_t fewest = 50;  // an adapter may deliver fewer in one burst
        return frames_ >= fewest && last_ > first_ &&
               last_ - first_ < busy_ / std::max<std::int64_t>(static_cast<std::int64_t>(buses), 1);
    }

private:
    std::size_t frames_ = 0;
    Timestamp first_ = Timestamp::max();
    Timestamp last_ = Timestamp::min();
    Duration busy_{};
};

}  // namespace canfdcom::logs
