#pragma once

#include "base/time.hpp"

namespace canfdcom::layout {

/// Makes times that go on rising from stamps that start again at zero.
class WrappingClock {
public:
    static constexpr Duration latest = 24h * 365 * 140;

    /// `period` is zero if the stamps never start again.
    Timestamp read(Duration stamp, Duration period) {
        // A small step back is no new start: the stamps of two channels can be out of order.
        if (period > Duration{} && last_ - stamp > period / 2 && wrapped_ + period < latest)
            wrapped_ += period;
        last_ = stamp;
        return wrapped_ + stamp;
    }

private:
    Duration last_{};
    Duration wrapped_{};
};

}  // namespace canfdcom::layout
