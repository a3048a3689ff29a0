#include "relay/loop/channel.hpp"

#include "base/format.hpp"
#include "base/output.hpp"
#include "io/clock.hpp"

namespace canfdcom {

Channel::Channel(std::unique_ptr<Port> port, Client& client, Tally& tally, Direction direction)
    : port_(std::move(port)),
      client_(client),
      tally_(tally),
      way_(direction),
      connected_(port_->connected()) {}

Deadline Channel::prepare(Watches watches, bool reading, const SendQueue& queue) const {
    watches[0] = {port_->stream(), reading && connected_, blocked_};
    watches[1] = port_->door();
    const bool awaits_turn = connected_ && !blocked_ && !queue.empty();
    return earliest({awaits_turn ? queue.free_at() : Deadline{}, port_->next_try()});
}

void Channel::serve(Watches watches, Instant now) {
    if (watches[0].writable) blocked_ = false;
    // Only reading to the end shows that the peer of a pseudo-terminal has gone.
    if (watches[0].readable || watches[0].hung_up) read();
    if (watches[1].fired() || is_due(port_->next_try(), now)) {
        port_->attend();
        follow_port();
    }
}

void Channel::look_for_peer() {
    if (connected_ || !port_->awaits_peers()) return;
    port_->attend();
    follow_port();
}

void Channel::catch_up() {
    // A fast peer must not keep us here.
    for (int reads = 0;
         reads < 64 && connected_ && glance_at({port_->stream(), true}).readable && read();)
        ++reads;
}

bool Channel::read() {
    const std::size_t size = port_->read(buffer_);
    if (size > 0) client_.on_read(ByteView{buffer_}.first(size), port_->take_line_error());
    follow_port();
    return size > 0;
}

void Channel::write(SendQueue& queue) {
    if (!connected_ || blocked_ || queue.empty()) return;
    const ByteView due = queue.due(now(), Output::block_size);
    if (due.empty()) return;
    const std::size_t size = port_->write(due);
    blocked_ = size < due.size();
    if (size > 0) {
        client_.on_written(due.first(size));
        queue.for_each_beginning(size, [&](ByteView record, unsigned frames) {
            client_.on_record_begun(record, frames);
        });
        const unsigned frames = queue.consume(size, now());
        tally_.pass(way_, frames);
        frames_written_ += frames;
    }
    follow_port();
}

void Channel::count_as_lost() {
    if (frames_written_ == 0) return;
    tally_.say(port_->name() +
               ": the server closed the connection at once, so the frames count as not sent; "
               "another client may be using it");
    tally_.take_back(way_, frames_written_);
    tally_.drop(way_, Drop::link_down, frames_written_);
}

void Channel::follow_port() {
    if (connected_ == port_->connected()) return;
    connected_ = port_->connected();
    blocked_ = false;
    const auto say = [&](std::string_view text) {
        tally_.say(fmt::format("{}: {}", port_->name(), text));
    };
    if (connected_) {
        say(port_->awaits_peers() ? "a peer has connected" : "reconnected");
        client_.on_connected();
    } else {
        client_.on_disconnected();
        frames_written_ = 0;
        if (const std::string notice = port_->take_notice(); !notice.empty()) return say(notice);
        say(port_->awaits_peers() ? "the peer has gone; waiting for the next"
                                  : fmt::format("link lost: {}; trying again", port_->loss()));
    }
}

}  // namespace canfdcom
