#include "relay/loop/relay.hpp"

#include <utility>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "relay/loop/closing_command.hpp"

namespace canfdcom {
namespace {

/// All that one wait is for.
struct Watches {
    std::array<Watch, 7> all;

    Channel::Watches port() { return std::span{all}.first<2>(); }
    Bus::Watches bus() { return std::span{all}.subspan<2, 3>(); }
    LiveView::Watches view() { return std::span{all}.last<2>(); }
};

}  // namespace

Relay::Relay(const RelayOptions& options, const SerialLine& line, Tally& tally)
    : options_(options),
      tally_(tally),
      address_(parse_port_address(options.port)),
      bus_(open_bus(options.bus, *this, tally)),
      channel_(open_port(address_, line), *this, tally, Direction::sent) {
    tally_.set_source(Direction::received, channel_.port().name());
    tally_.set_source(Direction::sent, bus_->name());
    if (!options.capture_path.empty())
        capture_.emplace(capture_file_.emplace(options.capture_path));
}

void Relay::run(SerialEnd& serial_end) {
    serial_end_ = &serial_end;
    now_ = now();
    if (channel_.connected()) on_connected();
    serial_end.tick(now_);
    flush();
    announce();
    task_.wait_from(now_);
    try {
        run_task();
        flush();
        while (goes_on()) turn();
        shut_down();
    } catch (const std::exception&) {
        close_adapter();
        throw;
    }
    close_adapter();
}

void Relay::announce() {
    const Port& port = channel_.port();
    const std::string trouble = serial_end_->needs_gaps() ? port.why_gaps_are_lost() : "";
    if (!trouble.empty()) tally_.warn_of_port("frames may be joined or split, because " + trouble);
    const Settings& settings = serial_end_->settings();
    const bool has_line = port.medium() != Medium::network;
    tally_.say(Message(fmt::format("ready: {}{}, {}, bus {}", port.name(),
                                   has_line ? " at " + to_string(settings.serial) : "",
                                   settings.mode ? settings.mode->name : "detecting the mode",
                                   options_.bus.name == "-" ? "stdin and stdout" : bus_->name()))
                   .as(Severity::info));
}

void Relay::drop_unsent() {
    serial_end_->drop_unsent();
    if (!task_.has_begun()) tally_.drop(Direction::sent, Drop::unsent, options_.task.send.size());
    tally_.drop(Direction::received, Drop::unsent, bus_->queue().clear());
}

bool Relay::is_setting_up() const {
    return channel_.connected() && !serial_end_->is_set_up();
}

bool Relay::goes_on() {
    if (stop_requested()) return false;
    watch_for_all_sent();
    const bool reads_file = bus_->waits() == Bus::Waits::for_link;
    const Progress progress{
        .is_connected = channel_.connected(),
        .is_setting_up = is_setting_up(),
        .is_searching = serial_end_->is_searching(),
        .has_queued_bytes = !serial_end_->outgoing().empty(),
        .has_unread_frames = !bus_ended_ && (reads_file || options_.bus.realtime)};
    if (task_.is_abandoned(progress, now_)) throw OutputClosed{};
    return !task_.ends(progress, now_);
}

void Relay::turn() {
    const Instant before = now();
    const bool listening = wants_bytes();
    const SendQueue& outgoing = serial_end_->outgoing();
    const bool awaits_free_line = (options_.bus.realtime || bus_ended_) && outgoing.empty();

    Watches watches;
    wait_for(
        watches.all,
        earliest({channel_.prepare(watches.port(), listening, outgoing),
                  bus_->prepare(watches.bus(), wants_frames(before)),
                  listening ? serial_end_->quiet_deadline() : Deadline{},
                  awaits_free_line && outgoing.free_at() > now_ ? outgoing.free_at() : Deadline{},
                  serial_end_->tick_deadline(), task_.deadline(now_), next_turn(),
                  monitor_.prepare(watches.view()), next_look_}));
    now_ = now();
    wall_time_ = wall_clock();
    looked_for_peer_ = false;

    // We may have been held up after the wait, so the port is known to be quiet only at its start.
    if (listening && !watches.port()[0].readable) serial_end_->on_quiet(before);
    channel_.serve(watches.port(), now_);
    // The peer may just have closed its channel. A replay holds its frames by itself.
    if (file_must_wait() && !options_.bus.realtime) watches.bus()[0] = {};
    bus_->serve(watches.bus(), now_);
    serial_end_->tick(now_);
    run_task();
    flush();
    monitor_.serve(*serial_end_, tally_, now_);
}

void Relay::run_task() {
    const TaskOptions& options = options_.task;
    if (!task_.has_begun()) {
        if (!channel_.connected() || !serial_end_->is_set_up()) return;
        if (!options.send.empty() && !options.expect.empty()) {
            // What arrived before the request is no reply to it.
            channel_.catch_up();
            serial_end_->ignore_earlier_frames();
        }
        task_.begin(now_);
    }
    if (!is_due(next_turn(), now_)) return;
    task_.take_turn(now_, [this](const Frame& frame) { on_frame({frame}); });
    if (!options.repeats()) on_end();
}

/// Repeats wait outside the queue, because they would leave it in a burst.
Deadline Relay::next_turn() const {
    const bool is_busy = !serial_end_->is_set_up() || !serial_end_->outgoing().empty();
    if (options_.task.repeats() && channel_.connected() && is_busy) return {};
    return task_.next_turn();
}

void Relay::flush() {
    channel_.write(serial_end_->outgoing());
    bus_->flush();
    if (capture_file_) capture_file_->flush();
}

bool Relay::wants_bytes() const {
    return !serial_end_->bytes_can_wait() || is_setting_up() ||
           (serial_end_->wants_bytes() && !bus_->queue().congested());
}

bool Relay::file_must_wait() const {
    return bus_->waits() == Bus::Waits::for_link && serial_end_->is_closed();
}

bool Relay::wants_frames(Instant now) const {
    if (bus_->waits() == Bus::Waits::none) return true;
    if (!channel_.connected()) {
        return bus_->waits() != Bus::Waits::for_link || !serial_end_->needs_link();
    }
    if (file_must_wait()) return false;
    // A frame that had to queue would lose its spacing.
    const SendQueue& outgoing = serial_end_->outgoing();
    if (options_.bus.realtime)
        return serial_end_->is_set_up() && outgoing.empty() && outgoing.free_at() <= now;
    return serial_end_->wants_frames();
}

void Relay::watch_for_all_sent() {
    next_look_.reset();
    if (!task_.awaits_all_sent() || !bus_ended_ || is_setting_up()) return;
    const SendQueue& outgoing = serial_end_->outgoing();
    if (!outgoing.empty() || outgoing.free_at() > now_) return;
    if (channel_.port().has_unsent_bytes()) {
        next_look_ = now_ + 5ms;  // no event tells when they have left
    } else {
        task_.on_all_sent(now_);
    }
}

/// Frames for the port get only a moment, since whoever stops us wants the bus left alone. The
/// bus's reader gets as long as it keeps reading.
void Relay::shut_down() {
    constexpr Duration port_timeout = 250ms;
    constexpr Duration bus_timeout = 1s;
    if (!task_.has_enough()) serial_end_->stop();
    bus_->on_end();
    SendQueue& outgoing = serial_end_->outgoing();
    const Instant port_end = now() + port_timeout;
    Instant bus_end = now() + bus_timeout;
    while (true) {
        const std::size_t backlog = bus_->queue().size();
        flush();
        now_ = now();
        if (bus_->queue().size() < backlog) bus_end = now_ + bus_timeout;
        const bool port_busy = channel_.connected() && !outgoing.empty() && now_ < port_end;
        if (!port_busy) {
            left_inside_record_ |= outgoing.is_inside_record();
            serial_end_->drop_unsent();
        }
        if (!port_busy && (bus_->queue().empty() || now_ >= bus_end)) break;

        Watches watches;
        const Deadline port_turn = channel_.prepare(watches.port(), false, outgoing);
        wait_for(watches.all, earliest({port_turn, bus_->prepare(watches.bus(), false),
                                        port_busy ? port_end : bus_end}));
        channel_.serve(watches.port(), now());
        bus_->serve(watches.bus(), now());
    }
}

/// Sends the adapter its closing command, however the run has ended.
void Relay::close_adapter() try {
    const Bytes closing_command = serial_end_->closing_command();
    const SendQueue& outgoing = serial_end_->outgoing();
    // After half a record, the adapter could take these bytes for the rest of a frame.
    if (closing_command.empty() || left_inside_record_ || outgoing.is_inside_record()) return;
    const Instant busy_until = std::max(outgoing.free_at(), last_frame_written_);
    if (send_closing_command(channel_.port(), closing_command, busy_until))
        on_written(closing_command);
    if (capture_file_) capture_file_->flush();
} catch (const IoError& error) {
    tally_.warn(error.what());
}

void Relay::to_bus(const Frame& frame) {
    if (task_.has_enough()) return;
    if (bus_->queue().full()) {
        tally_.drop(Direction::received, Drop::queue_full);
        return;
    }
    if (!task_.takes(frame)) return tally_.drop(Direction::received, Drop::filtered);
    received_.frame = frame;
    received_.time = wall_time_;
    monitor_.on_received(received_);
    bus_->on_frame(received_);
}

void Relay::set_serial_line(const SerialLine& line) {
    channel_.port().set_serial_line(line);
}

void Relay::on_connected() {
    // What was queued for the last peer, or for none, is not for this one.
    serial_end_->outgoing().keep_only_frames();
    serial_end_->on_connected();
    // pyserial and others clear their input just after opening, and a file is there at once.
    const Port& port = channel_.port();
    if (port.awaits_peers() && serial_end_->needs_link() && bus_->waits() == Bus::Waits::for_link) {
        serial_end_->outgoing().hold_until(now() + 100ms);
    }
}

void Relay::on_disconnected() {
    // A tunnel takes our bytes, and only then finds that its far end is closed.
    const Port::Rejection rejection = channel_.port().rejection();
    if (rejection == Port::Rejection::certain ||
        (rejection == Port::Rejection::likely && !options_.task.send.empty()))
        channel_.count_as_lost();
    if (capture_) capture_->link_lost();
    serial_end_->on_disconnected();
    serial_end_->outgoing().keep_only_frames();
    if (bus_->waits() == Bus::Waits::for_link) return;
    serial_end_->on_bus_end();
    tally_.drop(Direction::sent, Drop::link_down, serial_end_->outgoing().clear());
}

void Relay::on_read(ByteView bytes, bool has_line_error) {
    if (capture_) capture_->received(bytes, wall_time_);
    if (has_line_error) serial_end_->on_line_error();
    // The gap counts from the read, which may have been long after the wake-up.
    serial_end_->on_bytes(bytes, now());
    monitor_.on_bytes(Direction::received, bytes.size(), now_);
    measure(read_load_, bytes.size(), "from CAN");
}

void Relay::on_written(ByteView bytes) {
    now_ = now();
    if (capture_) capture_->sent(bytes, wall_clock());
    monitor_.on_bytes(Direction::sent, bytes.size(), now_);
    measure(write_load_, bytes.size(), "to CAN");
}

void Relay::on_record_begun(ByteView record, unsigned frames) {
    serial_end_->on_written(record, frames, now_);
    if (frames == 0) return;
    last_frame_written_ = now_;
    if (monitor_.is_watching()) monitor_.on_sent(record, *serial_end_);
}

void Relay::measure(LoadMeter& meter, std::size_t bytes, std::string_view flow) {
    const SerialLine& line = serial_end_->settings().serial;
    if (!options_.warns_of_load || !serial_end_->is_limited_by_baud() ||
        !meter.add(bytes, line, now_))
        return;
    tally_.warn(
        fmt::format("{}: the traffic {} takes over {}% of the capacity of {}, so frames may be "
                    "lost or late; raise the baud rate, or filter in the converter",
                    channel_.port().name(), flow, LoadMeter::high_percent, to_string(line)));
}

void Relay::on_frame(const FrameEvent& event) {
    if (!std::exchange(looked_for_peer_, true)) channel_.look_for_peer();
    const Bus::Waits waits = bus_->waits();
    if (!channel_.connected() && serial_end_->needs_link() && waits != Bus::Waits::for_link) {
        tally_.drop(Direction::sent, Drop::link_down);
    } else if (waits == Bus::Waits::none && !serial_end_->wants_frames()) {
        tally_.drop(Direction::sent, Drop::queue_full);
    } else {
        serial_end_->on_bus_frame(event.frame, event.line, now_);
    }
}

void Relay::on_end() {
    bus_ended_ = true;
    serial_end_->on_bus_end();
}

}  // namespace canfdcom
