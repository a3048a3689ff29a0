#include "relay/loop/request_source.hpp"

namespace canfdcom {

RequestSource::RequestSource(Task& task, const TaskOptions& options, Hub& hub)
    : Node(hub, {.name = "--send", .is_command_line = true}), task_(task), options_(options) {
    set_active(false, !options.send.empty());
    hub.set_filter(*this);
}

bool RequestSource::can_begin() const {
    return !task_.has_begun() && hub().port().connected() && !hub().port().is_setting_up();
}

/// Repeats wait outside the queue, because they would leave it in a burst.
Deadline RequestSource::next_turn() {
    const Deadline turn = task_.next_turn();
    if (!turn || !options_.repeats()) return turn;
    const Deadline free_at = line_free_at();
    return free_at ? std::max(turn, free_at) : Deadline{};
}

void RequestSource::prepare(EventLoop& loop) {
    if (loop.is_draining()) return;
    if (can_begin()) loop.wake_at_once();
    loop.wake_at(next_turn());
}

void RequestSource::serve(Instant now) {
    if (hub().loop().is_draining()) return;
    const bool begins = can_begin();
    if (begins) {
        if (!options_.send.empty() && !options_.expect.empty())
            hub().port().ignore_earlier_frames();
        task_.begin(now);
    }
    if (!is_due(begins ? task_.next_turn() : next_turn(), now)) return;
    task_.take_turn(now, [this](const Frame& frame) { transmit(frame); });
    if (options_.repeats()) return;
    has_ended_ = true;
    hub().port().serial_end().on_bus_end();
}

void RequestSource::close() {
    if (!task_.has_begun()) hub().tally().drop(Direction::sent, Drop::unsent, options_.send.size());
}

}  // namespace canfdcom
