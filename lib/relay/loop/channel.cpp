#include "relay/loop/channel.hpp"

#include "base/format.hpp"

namespace canfdcom {

Channel::Channel(std::unique_ptr<Port> port, Listener& listener, Environment& environment,
                 Tally& tally)
    : port_(std::move(port)),
      listener_(listener),
      environment_(environment),
      tally_(tally),
      buffer_(port_->largest_read()),
      connected_(port_->connected()) {}

void Channel::prepare(EventLoop& loop, bool reading) {
    is_reading_ = reading;
    loop.watch(stream_, {port_->stream(), reading && connected_, blocked_ && !port_->is_ending()});
    loop.watch(door_, port_->door());
    loop.wake_at(port_->next_try());
}

void Channel::serve(Instant now) {
    if (stream_.writable) blocked_ = false;
    // Only reading to the end shows that the peer of a pseudo-terminal has gone. A socket may still
    // hold megabytes, which must wait for room.
    if (stream_.readable || (stream_.hung_up && port_->medium() != Medium::network)) read();
    if (door_.fired() || is_due(port_->next_try(), now)) {
        port_->attend();
        follow_port();
    }
}

void Channel::look_for_peer() {
    if (connected_ || !port_->awaits_peers()) return;
    port_->attend();
    follow_port();
}

bool Channel::read() {
    const std::size_t size = port_->read(buffer_);
    if (size > 0) listener_.on_read(ByteView{buffer_}.first(size), port_->take_line_error());
    follow_port();
    return size > 0;
}

void Channel::write_once(ByteView bytes) {
    const std::size_t size = port_->write(bytes);
    blocked_ = size < bytes.size();
    if (size > 0) listener_.on_written(bytes.first(size));
    follow_port();
}

void Channel::follow_port() {
    const auto say = [&](std::string_view text) {
        tally_.say(fmt::format("{}: {}", port_->name(), text));
    };
    const std::string notice = port_->take_notice();
    if (!notice.empty()) say(notice);
    if (connected_ == port_->connected()) return;
    connected_ = port_->connected();
    blocked_ = false;
    if (connected_) {
        say(port_->awaits_peers() ? "a peer has connected" : "reconnected");
        return listener_.on_connected();
    }
    listener_.on_disconnected();
    if (!notice.empty()) return;
    say(port_->awaits_peers() ? "the peer has gone; waiting for the next"
                              : fmt::format("link lost: {}; trying again", port_->loss()));
}

}  // namespace canfdcom
