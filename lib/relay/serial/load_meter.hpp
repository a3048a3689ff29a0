#pragma once

#include "base/serial_line.hpp"

namespace canfdcom {

/// Notices when one direction of a serial line is nearly full.
class LoadMeter {
public:
    static constexpr int high_percent = 80;

    /// Returns true once: when the bytes of one second first reach the mark.
    bool add(std::size_t bytes, const SerialLine& line, Instant now) {
        if (reached_) return false;
        if (now >= window_end_) {
            window_end_ = now + 1s;
            bytes_ = 0;
        }
        bytes_ += bytes;
        return reached_ = line.time_of(static_cast<double>(bytes_)) >= high_percent * 10ms;
    }

private:
    Instant window_end_;
    std::size_t bytes_ = 0;
    bool reached_ = false;
};

}  // namespace canfdcom
