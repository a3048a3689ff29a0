#include "relay/loop/hub.hpp"

#include <algorithm>
#include <utility>

namespace canfdcom {

void Hub::connect(PortEndpoint& port) {
    port_ = &port;
    for (const Node* node : nodes_) {
        if (node->is_file()) port.keep_frames_of(node->id_);
    }
}

void Hub::add_log(FrameSink& log) {
    logs_.add(log);
    begin_sharing();
}

SenderId Hub::join(Node& node) {
    nodes_.push_back(&node);
    return node.traits_.is_command_line ? command_line : ++last_id_;
}

void Hub::leave(Node& node) {
    std::erase(nodes_, &node);
    std::erase(readers_, &node);
    if (node.transmits_) --transmitters_;
    if (silencer_ == &node) silencer_ = nullptr;
    if (named_in_messages_ == &node) named_in_messages_ = nullptr;
}

void Hub::count_nodes() {
    readers_.clear();
    std::ranges::copy_if(nodes_, std::back_inserter(readers_), &Node::reads_);
    transmitters_ = std::ranges::count(nodes_, true, &Node::transmits_);
    if (silencer_ != nullptr && !silencer_->reads_) silencer_ = nullptr;
    if (readers_.size() > 1) begin_sharing();
}

void Hub::begin_sharing() {
    if (!std::exchange(is_shared_, true)) tally_.pass(Direction::received, backlog());
}

std::size_t Hub::backlog() const {
    std::size_t frames = 0;
    for (const Node* node : nodes_) frames += node->backlog();
    return frames;
}

/// The port waits for the fastest reader, so that none has to wait for another.
bool Hub::has_room() const {
    return !logs_.empty() || readers_.empty() ||
           !std::ranges::all_of(readers_, &Node::is_congested);
}

const FrameEvent& Hub::event_of(const Frame& frame, Direction direction) {
    event_.frame = frame;
    event_.direction = direction;
    event_.time = loop_.wall_time();
    return event_;
}

void Hub::on_received(const Frame& frame) {
    const FrameEvent& event = event_of(frame, Direction::received);
    logs_.on_frame(event);
    if (!filter_->wants_more()) return;
    if (!is_shared_ && !readers_.empty() && readers_.front()->is_full())
        return tally_.drop(Direction::received, Drop::queue_full);
    if (!filter_->takes(frame)) return tally_.drop(Direction::received, Drop::filtered);

    monitors_.on_frame(event);
    if (readers_.empty() && logs_.empty())
        return tally_.drop(Direction::received, Drop::channel_closed);
    if (is_shared_) tally_.pass(Direction::received, 1);
    for (Node* reader : readers_) reader->deliver(event);
}

bool Hub::wants_sent(SenderId sender) const {
    const auto is_other = [sender](const Node* reader) { return reader->id_ != sender; };
    return !logs_.empty() || !monitors_.empty() || std::ranges::any_of(readers_, is_other);
}

void Hub::on_sent(const Frame& frame, SenderId sender) {
    const FrameEvent& event = event_of(frame, Direction::sent);
    logs_.on_frame(event);
    monitors_.on_frame(event);
    // What an emulated converter returns to its host by itself was never on the bus.
    if (sender == nobody || filter_->is_selective()) return;
    for (Node* reader : readers_) {
        if (reader->id_ == sender) continue;
        begin_sharing();
        reader->deliver(event);
    }
}

bool Hub::is_alone(const Node& client) const {
    const auto is_another_user = [&](const Node* node) {
        return node != &client && (node->reads_ || node->transmits_);
    };
    return !client.only_watches() && logs_.empty() && std::ranges::none_of(nodes_, is_another_user);
}

bool Hub::request_bitrate(const Node& client, std::uint32_t rate) {
    SerialEnd& serial_end = port_->serial_end();
    if (is_alone(client)) return serial_end.request_bitrate(rate);
    if (serial_end.runs_at(rate)) return true;
    if (!std::exchange(has_explained_refusal_, true)) {
        tally_.say(
            {"a client cannot set the bit rate if it only watches, or while others use the bus",
             {"give", "bitrate"}});
    }
    return false;
}

bool Hub::request_data_bitrate(std::uint32_t rate) const {
    return port_->serial_end().request_data_bitrate(rate);
}

void Hub::request_silence(const Node& client, bool silent) {
    if (!is_alone(client) && silencer_ != &client) return;
    is_silenced_ = silent;
    silencer_ = silent ? &client : nullptr;
    port_->serial_end().request_silence(silent);
}

/// A silence outlasts the client that asked for it only until somebody transmits. A converter that
/// has no silent mode was never changed, so there the wish of one client does not bind another.
void Hub::end_needless_silence() {
    SerialEnd& serial_end = port_->serial_end();
    if (silencer_ != nullptr && serial_end.can_be_silenced()) return;
    is_silenced_ = false;
    serial_end.request_silence(false);
}

}  // namespace canfdcom
