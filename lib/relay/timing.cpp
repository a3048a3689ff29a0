#include "relay/timing.hpp"

#include <algorithm>
#include <cmath>

namespace canfdcom {
namespace {

bool is_modbus(const Settings& settings) {
    return settings.mode != nullptr && settings.mode->payload != Mode::Payload::frames;
}

}  // namespace

Duration gap_of(const Settings& settings) {
    const SerialLine& line = settings.serial;
    if (settings.gap >= line.time_of(1)) return *settings.gap;
    // Above 19200 baud, Modbus fixes the gap at 1.75 ms.
    if (is_modbus(settings)) return std::max<Duration>(line.time_of(3.5), 1750us);
    return settings.model().usual_gap.value_or(line.time_of(2));
}

Duration delivery_jitter(const SerialLine& line, Medium medium) {
    // A 16550 reports up to 7 bytes only after 4 more characters of silence.
    return medium == Medium::uart ? line.time_of(12) + 2ms : 0ms;
}

Duration time_to_send(std::size_t bytes, const SerialLine& line, Medium medium) {
    return medium == Medium::pseudo_terminal ? 0ms : line.time_of(static_cast<double>(bytes));
}

Duration gap_to_read(const Settings& settings, Medium medium) {
    // A Modbus message shows by its CRC whether it is whole.
    const bool exact = settings.gap || is_modbus(settings);
    return gap_of(settings) + (exact ? 0ms : delivery_jitter(settings.serial, medium));
}

Duration gap_to_write(const Settings& settings, Medium medium) {
    // A program behind a pseudo-terminal sees a gap only if it gets to run in time.
    return gap_to_read(settings, medium) * 3 / 2 + (medium == Medium::pseudo_terminal ? 8ms : 2ms);
}

bool is_same_rate(std::uint32_t one, std::uint32_t other) {
    return std::abs(static_cast<double>(other) / one - 1) < 0.005;
}

Duration forward_interval(const Settings& settings, Flow flow) {
    const auto paced = settings.device != nullptr ? settings.device->paced_flow : Flow::to_can;
    return paced == flow ? settings.forward_interval : 0ms;
}

Duration device_frame_time(const Settings& settings) {
    const unsigned rate = settings.device != nullptr ? settings.device->most_frames_per_second : 0;
    return rate > 0 ? Duration{1s} / rate : 0ms;
}

}  // namespace canfdcom
