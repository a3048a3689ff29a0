#include "relay/loop/node.hpp"

#include <utility>

#include "relay/loop/hub.hpp"

namespace canfdcom {
namespace {

/// A frame waits behind at most this many of each other sender.
constexpr unsigned frames_per_turn = 8;

}  // namespace

Node::Node(Hub& hub, Traits traits)
    : hub_(hub),
      traits_(std::move(traits)),
      id_(hub.join(*this)),
      own_tally_(hub.tally().printer()) {
    own_tally_.set_source(Direction::received, name());
}

Node::~Node() {
    hub_.leave(*this);
}

void Node::set_active(bool reads, bool transmits) {
    transmits &= !only_watches();
    if (reads == reads_ && transmits == transmits_) return;
    reads_ = reads;
    transmits_ = transmits;
    hub_.count_nodes();
}

void Node::count_written(std::uint64_t frames) {
    own_tally_.pass(Direction::received, frames);
    if (!hub_.is_shared_) hub_.tally().pass(Direction::received, frames);
}

Tally& Node::losses() {
    return hub_.is_shared_ ? own_tally_ : hub_.tally();
}

void Node::report_losses() {
    if (!own_tally_.lost_any()) return;
    hub_.has_reader_lost_frames_ = true;
    own_tally_.say_of_port(own_tally_.summary(Direction::received));
}

Tally& Node::input_tally() {
    if (std::exchange(hub_.named_in_messages_, this) != this)
        hub_.tally().set_source(Direction::sent, name());
    return hub_.tally();
}

bool Node::has_all_left() const {
    const PortEndpoint& port = hub_.port();
    return port.serial_end().queued_records() == 0 ||
           (hub_.is_contended() && port.records_written() >= last_record_);
}

bool Node::may_transmit() {
    if (traits_.waiting == Waiting::never || only_watches()) return true;
    const SerialEnd& serial_end = hub_.port().serial_end();
    if (!hub_.port().connected()) return !is_file() || !serial_end.needs_link();
    if ((is_file() && serial_end.is_closed()) || !serial_end.wants_frames()) return false;
    if (!hub_.is_contended() || has_all_left()) frames_in_turn_ = 0;
    return frames_in_turn_ < frames_per_turn;
}

Deadline Node::line_free_at() {
    if (!may_transmit()) return {};
    const PortEndpoint& port = hub_.port();
    if (!port.connected()) return Instant{};
    if (port.is_setting_up() || !has_all_left()) return {};
    return hub_.is_contended() ? Instant{} : port.serial_end().outgoing().free_at();
}

void Node::transmit(const Frame& frame, std::uint64_t line) {
    Tally& tally = input_tally();
    if (only_watches()) return tally.drop(Direction::sent, Drop::watch_only);
    PortEndpoint& port = hub_.port();
    SerialEnd& serial_end = port.serial_end();
    port.look_for_peer();
    if (!port.connected() && serial_end.needs_link() && !is_file())
        return tally.drop(Direction::sent, Drop::link_down);
    if (traits_.waiting == Waiting::never && !serial_end.wants_frames())
        return tally.drop(Direction::sent, Drop::queue_full);
    if (hub_.is_silenced_) hub_.end_needless_silence();
    serial_end.set_sender(id_);
    serial_end.on_bus_frame(frame, line, hub_.loop().now());
    serial_end.set_sender(nobody);
    ++frames_in_turn_;
    last_record_ = port.records_written() + serial_end.queued_records();
}

void Node::offer(const Frame& frame, std::uint64_t line) {
    if (held_.empty() && may_transmit()) return transmit(frame, line);
    held_.push({frame, line});
}

void Node::transmit_held() {
    for (; !held_.empty() && may_transmit(); held_.pop())
        transmit(held_.front().frame, held_.front().line);
}

void Node::transmit_all_held() {
    for (; !held_.empty(); held_.pop()) transmit(held_.front().frame, held_.front().line);
}

void Node::drop_held() {
    hub_.tally().drop(Direction::sent, Drop::unsent, held_.size());
    held_.clear();
}

}  // namespace canfdcom
