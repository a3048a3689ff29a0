#include "relay/buses/client.hpp"

#include <utility>

#include "base/format.hpp"

namespace canfdcom {
namespace {

/// python-can waits for 2 s after it has opened a port.
constexpr auto time_to_speak = 3s;

/// While a client's frames wait for their turn, its commands are read for this much longer.
constexpr std::size_t most_held_frames = 1024;

Node::Traits traits_of(const Port& port, const BusAddress& address) {
    const bool can_wait = port.medium() != Medium::uart && !port.carries_datagrams();
    return {.name = std::string(protocol_of(address.kind).prefix) + port.name(),
            .waiting = can_wait ? Node::Waiting::for_room : Node::Waiting::never,
            .only_watches = address.only_watches};
}

}  // namespace

Client::Client(std::unique_ptr<Port> port, const BusAddress& address, const BusOptions& options,
               Hub& hub)
    : QueuedNode(hub, traits_of(*port, address)),
      kind_(protocol_of(address.kind)),
      options_(options),
      channel_(std::move(port), *this, hub.loop().environment(), hub.tally()) {
    if (channel_.connected()) on_connected();
}

bool Client::wants_bytes() const {
    return !hub().loop().is_draining() && held() < most_held_frames &&
           !(protocol_ && protocol_->is_waiting());
}

void Client::catch_up() {
    channel_.catch_up([this] { return wants_bytes(); });
}

void Client::prepare(EventLoop& loop) {
    channel_.prepare(loop, wants_bytes());
    if (loop.is_draining() || !protocol_) return;
    if ((held() > 0 || protocol_->is_waiting()) && may_transmit()) loop.wake_at_once();
    if (wants_bytes()) {
        held_up_until_.reset();
    } else if (!held_up_until_) {
        held_up_until_ = loop.now() + 1s;
    }
    loop.wake_at(held_up_until_);
    loop.wake_at(first_word_due_);
}

void Client::serve(Instant now) {
    if (protocol_ && !hub().loop().is_draining()) {
        transmit_held();
        if (protocol_->is_waiting()) protocol_->resume();
        if (is_due(held_up_until_, now)) {
            held_up_until_.reset();
            protocol_->on_held_up();
        }
    }
    channel_.serve(now);
    if (!is_due(first_word_due_, now)) return;
    first_word_due_.reset();
    warn(
        fmt::format("the peer has sent no {} command in {} s, so it gets no frames; if it is also "
                    "waiting for one, as another bridge does, use candump: at both ends",
                    kind_.name, time_to_speak.count()));
}

void Client::flush() {
    channel_.write([this](std::size_t limit) { return outbox_.next(limit); });
}

void Client::close() {
    if (protocol_) protocol_->drop_unread();
    count_what_is_left();
}

void Client::write(const FrameEvent& event) {
    protocol_->write(event);
}

void Client::reply(ByteView bytes) {
    if (!bytes.empty() && !outbox_.is_full()) outbox_.push(bytes, false);
}

void Client::reply_urgently(ByteView bytes) {
    outbox_.push_urgent(bytes);
}

void Client::warn(std::string_view text) {
    hub().tally().warn(fmt::format("{}: {}", name(), text));
}

void Client::on_connected() {
    has_spoken_ = is_ignored_ = false;
    // A serial line, or a port for datagrams, is there before its peer is.
    const Port& port = channel_.port();
    if (kind_.client_speaks_first && port.medium() != Medium::uart && !port.carries_datagrams())
        first_word_due_ = hub().loop().now() + time_to_speak;
    protocol_ = kind_.make(*this);
}

void Client::on_disconnected() {
    transmit_all_held();
    protocol_->finish();
    const Drop reason = protocol_->may_leave_unannounced() ? Drop::channel_closed : Drop::link_down;
    losses().drop(Direction::received, reason, outbox_.clear());
    set_active(false, false);
    protocol_.reset();
    first_word_due_.reset();
}

void Client::check_first_bytes(ByteView bytes) {
    first_word_due_.reset();
    const ProtocolKind* const spoken = recognise_protocol(bytes);
    if (spoken == nullptr || spoken->bus == kind_.bus) return;
    warn(fmt::format("the peer speaks {}, not {}; give it the bus {}PORT", spoken->name, kind_.name,
                     spoken->prefix));
}

void Client::on_read(ByteView bytes, bool /*has_line_error*/) {
    if (!std::exchange(has_spoken_, true)) check_first_bytes(bytes);
    if (is_ignored_) return;
    try {
        protocol_->feed(bytes);
    } catch (const UsageError& error) {
        is_ignored_ = true;
        input_tally().fault(Direction::sent, FaultKind::unreadable_line,
                            fmt::format("{}; the rest is ignored", error.what()));
    }
}

void Client::on_written(ByteView bytes) {
    count_written(outbox_.consume(bytes.size()));
}

bool Client::request_bitrate(std::uint32_t rate) {
    return hub().request_bitrate(*this, rate);
}

bool Client::request_data_bitrate(std::uint32_t rate) {
    return hub().request_data_bitrate(rate);
}

void Client::request_silence(bool silent) {
    hub().request_silence(*this, silent);
}

}  // namespace canfdcom
