#pragma once

#include "base/serial_line.hpp"
#include "can/frame_time.hpp"

// A converter's serial line is usually slower than its bus, and what it cannot pass on it drops.

namespace canfdcom {

/// How many frames of one size a converter passes from the bus to its host.
struct Capacity {
    enum class Limit { serial_line, device, forward_interval };

    SerialLine serial;
    std::string_view mode;
    Frame frame;                   // of the configured type
    std::size_t serial_bytes = 0;  // that one frame becomes
    Duration gap{};                // the silence that must follow them
    double frames_per_second = 0;
    Limit limit = Limit::serial_line;

    /// The percentage of the bus's time that so many frames fill, without stuff bits. Above it the
    /// converter drops frames; at 100 or more it keeps up with a full bus.
    double bus_load(std::uint32_t bitrate, std::optional<std::uint32_t> data_bitrate = {}) const {
        return 100 * frames_per_second *
               std::chrono::duration<double>(time_on_bus(frame, bitrate, data_bitrate)).count();
    }
};

}  // namespace canfdcom
