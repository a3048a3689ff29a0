#include "relay/loop/port_endpoint.hpp"

#include <utility>

#include "base/format.hpp"
#include "codec/mode.hpp"

namespace canfdcom {

PortEndpoint::PortEndpoint(std::unique_ptr<Port> port, const Options& options, Listener& listener,
                           EventLoop& loop, Tally& tally)
    : options_(options),
      listener_(listener),
      loop_(loop),
      environment_(loop.environment()),
      tally_(tally),
      channel_(std::move(port), *this, environment_, tally) {
    tally_.set_source(Direction::received, channel_.port().name());
}

void PortEndpoint::start(SerialEnd& serial_end, PortCapture* capture) {
    serial_end_ = &serial_end;
    capture_ = capture;
    if (connected()) on_connected();
    serial_end.tick(environment_.now());
    flush();
}

bool PortEndpoint::wants_bytes() const {
    return !serial_end_->bytes_can_wait() || port().carries_datagrams() || is_setting_up() ||
           (serial_end_->wants_bytes() && listener_.has_room());
}

void PortEndpoint::prepare(EventLoop& loop) {
    wait_began_ = environment_.now();
    const bool reading = !loop.is_draining() && wants_bytes();
    channel_.prepare(loop, reading);
    if (reading) loop.wake_at(serial_end_->quiet_deadline());
    if (!loop.is_draining()) loop.wake_at(serial_end_->tick_deadline());
    const SendQueue& outgoing = serial_end_->outgoing();
    if (channel_.can_write() && !outgoing.empty()) loop.wake_at(outgoing.free_at());
}

void PortEndpoint::serve(Instant now) {
    looked_for_peer_ = false;
    // We may have been held up after the wait, so the port is known to be quiet only at its start.
    if (channel_.was_quiet()) serial_end_->on_quiet(wait_began_);
    channel_.serve(now);
    if (!loop_.is_draining()) serial_end_->tick(now);
}

void PortEndpoint::flush() {
    SendQueue& outgoing = serial_end_->outgoing();
    channel_.write([&](std::size_t limit) {
        return outgoing.empty() ? ByteView{} : outgoing.due(environment_.now(), limit);
    });
}

void PortEndpoint::look_for_peer() {
    if (!std::exchange(looked_for_peer_, true)) channel_.look_for_peer();
}

void PortEndpoint::ignore_earlier_frames() {
    channel_.catch_up([] { return true; });
    serial_end_->ignore_earlier_frames();
}

void PortEndpoint::on_connected() {
    // What was queued for the last peer, or for none, is not for this one.
    serial_end_->outgoing().keep_only_frames();
    serial_end_->on_connected();
    // pyserial and others clear their input just after opening, and a file is there at once.
    if (port().awaits_peers() && serial_end_->needs_link() && file_sender_)
        serial_end_->outgoing().hold_until(environment_.now() + 100ms);
}

void PortEndpoint::on_disconnected() {
    count_rejection();
    if (capture_ != nullptr) capture_->link_lost();
    serial_end_->on_disconnected();
    if (!file_sender_) serial_end_->on_bus_end();
    tally_.drop(Direction::sent, Drop::link_down,
                serial_end_->outgoing().keep_only_frames_of(file_sender_));
}

void PortEndpoint::count_rejection() {
    const std::uint64_t frames = std::exchange(frames_to_peer_, 0);
    // A tunnel takes our bytes, and only then finds that its far end is closed.
    const auto least = options_.needs_proof ? Port::Rejection::likely : Port::Rejection::certain;
    if (frames == 0 || port().rejection() < least) return;
    tally_.say_of_port(
        "the server closed the connection at once, so the frames count as not sent; another client "
        "may be using it");
    tally_.take_back(Direction::sent, frames);
    tally_.drop(Direction::sent, Drop::link_down, frames);
}

void PortEndpoint::on_read(ByteView bytes, bool has_line_error) {
    // A new file must begin between two records, and only decoding shows where that is.
    const bool splits_capture = capture_ != nullptr && capture_->is_due_to_rotate();
    if (capture_ != nullptr && !splits_capture) capture_->received(bytes);
    if (has_line_error) serial_end_->on_line_error();
    // The gap counts from the read, which may have been long after the wake-up.
    serial_end_->on_bytes(bytes, environment_.now());
    if (port().carries_datagrams()) serial_end_->on_end_of_datagram();
    if (splits_capture) {
        const bool is_writing_record = serial_end_->outgoing().is_inside_record();
        capture_->received_at_rotation(
            bytes, is_writing_record ? bytes.size() + 1 : serial_end_->undecided_bytes());
    }
    bytes_read_ += bytes.size();
    measure(read_load_, bytes.size(), "from CAN");
}

void PortEndpoint::on_written(ByteView bytes) {
    const Instant now = environment_.now();
    SendQueue& outgoing = serial_end_->outgoing();
    if (capture_ != nullptr)
        capture_->sent(bytes, !outgoing.is_inside_record() && serial_end_->undecided_bytes() == 0);
    bytes_written_ += bytes.size();
    measure(write_load_, bytes.size(), "to CAN");

    outgoing.for_each_beginning(bytes.size(), [&](ByteView record, unsigned frames) {
        serial_end_->on_written(record, frames, now);
        if (frames > 0) last_frame_written_ = now;
    });
    outgoing.for_each_ending(bytes.size(), [&](ByteView record, unsigned frames, SenderId sender) {
        ++records_written_;
        if (frames > 0 && listener_.wants_sent(sender)) report_sent(record, sender);
    });
    const unsigned frames = outgoing.consume(bytes.size(), now);
    tally_.pass(Direction::sent, frames);
    frames_to_peer_ += frames;
}

/// Decoding shows what has really left: a transparent converter, for one, sets the ID itself.
void PortEndpoint::report_sent(ByteView record, SenderId sender) {
    const Settings& settings = serial_end_->settings();
    // The emulator's mode can be changed by its host.
    if (std::exchange(decoded_mode_, settings.mode) != settings.mode) {
        sent_decoder_ =
            make_decoder(settings.conversion(Role::converter), serial_end_->written_flow(), *this);
    }
    decoded_sender_ = sender;
    sent_decoder_->feed(record);
    sent_decoder_->pause(Pause::end);
}

void PortEndpoint::on_frame(const FrameEvent& event) {
    listener_.on_sent(event.frame, decoded_sender_);
}

void PortEndpoint::measure(LoadMeter& meter, std::size_t bytes, std::string_view direction) {
    const SerialLine& line = serial_end_->settings().serial;
    if (!options_.warns_of_load || !serial_end_->is_limited_by_baud()) return;
    if (!meter.add(bytes, line, loop_.now())) return;
    tally_.warn_of_port(
        fmt::format("the traffic {} takes over {}% of the capacity of {}, so frames may be lost or "
                    "late; raise the baud rate, or filter in the converter",
                    direction, LoadMeter::high_percent, to_string(line)));
}

void PortEndpoint::drop_unsent() {
    left_inside_record_ |= serial_end_->outgoing().is_inside_record();
    serial_end_->drop_unsent();
}

void PortEndpoint::discard_input_until(Instant end) {
    Bytes ignored(port().largest_read());
    while (port().connected() && environment_.now() < end) {
        Watch watch{port().stream(), true};
        environment_.wait_for({&watch, 1}, end);
        if (watch.fired()) port().read(ignored);
    }
}

void PortEndpoint::close() try {
    constexpr Duration time_to_reach_bus = 50ms;
    constexpr Duration answer_time = 10ms;
    const auto now = [this] { return environment_.now(); };
    Instant busy_until = std::max(serial_end_->outgoing().free_at(), last_frame_written_);
    drop_unsent();
    const Bytes command = serial_end_->closing_command();
    // After half a record, the adapter could take these bytes for the rest of a frame.
    if (command.empty() || left_inside_record_) return;

    // The command may reset the adapter's controller, so the last frames must reach the bus first.
    const Instant latest = now() + 1s;
    while (port().has_unsent_bytes() && now() < latest) {
        discard_input_until(now() + 5ms);
        busy_until = std::max(busy_until, now());
    }
    discard_input_until(std::min(latest, busy_until + time_to_reach_bus));
    if (port().write(command) == command.size() && capture_ != nullptr)
        capture_->sent(command, false);
    // Closing a socket that has unread bytes could destroy what was just written.
    discard_input_until(now() + answer_time);
} catch (const IoError& error) {
    tally_.warn(error.what());
}

}  // namespace canfdcom
