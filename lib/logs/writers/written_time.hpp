#pragma once

#include <algorithm>
#include <utility>

#include "logs/frame_writer.hpp"

namespace canfdcom {

/// For formats that cannot hold a time before their start. If the first time is negative, all are
/// moved so that it becomes zero, which keeps the gaps.
class WrittenTime {
public:
    explicit WrittenTime(const WriterOptions& options) : warn_(options.warn) {}

    /// The time since `start`. A frame without a time gets zero.
    Duration of(std::optional<Timestamp> time, Timestamp start = {}) {
        if (!time) return {};
        return is_plain_ && *time >= start ? *time - start : adjust(*time, start);
    }

private:
    [[gnu::noinline]] Duration adjust(Timestamp time, Timestamp start) {
        if (!shift_) {
            shift_ = std::max(-time, Duration{});
            is_plain_ = shift_ == 0s;
            if (!is_plain_ && warn_) {
                warn_(
                    "this format has no negative times, so the first frame is written as time "
                    "zero");
            }
        }
        time = std::min(time, Timestamp::max() - *shift_) + *shift_;
        if (time >= start) return time - start;
        if (!std::exchange(has_lost_gap_, true) && warn_) {
            warn_(
                {"some frames are earlier than this format can show after the first frame, so "
                 "their "
                 "times are lost",
                 {"times-lost"}});
        }
        return {};
    }

    Say warn_;
    std::optional<Duration> shift_;
    bool is_plain_ = false;
    bool has_lost_gap_ = false;
};

}  // namespace canfdcom
