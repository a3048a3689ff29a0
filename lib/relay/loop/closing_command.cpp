#include "relay/loop/closing_command.hpp"

#include <algorithm>
#include <array>

#include "io/clock.hpp"

namespace canfdcom {
namespace {

constexpr Duration time_to_reach_bus = 50ms;
constexpr Duration answer_time = 10ms;

void discard_input_until(Port& port, Instant end) {
    std::array<Byte, 4096> ignored{};
    while (port.connected() && now() < end) {
        Watch watch{port.stream(), true};
        wait_for({&watch, 1}, end);
        if (watch.fired()) port.read(ignored);
    }
}

}  // namespace

bool send_closing_command(Port& port, ByteView closing_command, Instant busy_until) {
    const Instant latest = now() + 1s;
    while (port.has_unsent_bytes() && now() < latest) {
        discard_input_until(port, now() + 5ms);
        busy_until = std::max(busy_until, now());
    }
    discard_input_until(port, std::min(latest, busy_until + time_to_reach_bus));
    const bool has_left = port.write(closing_command) == closing_command.size();
    // Closing a socket that has unread bytes could destroy what was just written.
    discard_input_until(port, now() + answer_time);
    return has_left;
}

}  // namespace canfdcom
