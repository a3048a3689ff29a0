#include "relay/loop/relay.hpp"

#include <utility>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "relay/loop/farewell.hpp"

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
      channel_(open_port(address_, line), *this, tally, Way::to_port) {
    tally_.set_source(Way::to_bus, channel_.port().name());
    tally_.set_source(Way::to_port, bus_->name());
    if (!options.capture_path.empty())
        capture_.emplace(capture_file_.emplace(options.capture_path));
}

void Relay::run(Station& station) {
    station_ = &station;
    now_ = now();
    if (channel_.connected()) on_connected();
    station.tick(now_);
    flush();
    announce();
    errand_.wait_from(now_);
    try {
        run_errand();
        flush();
        while (goes_on()) turn();
        shut_down();
    } catch (const std::exception&) {
        take_leave();
        throw;
    }
    take_leave();
}

void Relay::announce() {
    const Port& port = channel_.port();
    const std::string trouble = station_->needs_gaps() ? port.why_gaps_are_lost() : "";
    if (!trouble.empty()) tally_.warn_of_port("frames may be joined or split, because " + trouble);
    const Settings& settings = station_->settings();
    const bool has_line = port.medium() != Medium::network;
    tally_.say(fmt::format("ready: {}{}, {}, bus {}", port.name(),
                           has_line ? " at " + to_string(settings.serial) : "",
                           settings.mode ? settings.mode->name : "detecting the mode",
                           options_.bus.name == "-" ? "stdin and stdout" : bus_->name()));
}

void Relay::drop_unsent() {
    station_->drop_unsent();
    if (!errand_.has_begun()) tally_.drop(Way::to_port, Drop::unsent, options_.errand.send.size());
    tally_.drop(Way::to_bus, Drop::unsent, bus_->queue().clear());
}

bool Relay::is_setting_up() const {
    return channel_.connected() && !station_->is_set_up();
}

bool Relay::goes_on() {
    if (stop_requested()) return false;
    watch_for_all_sent();
    const bool reads_file = bus_->patience() == Bus::Patience::for_link;
    const Progress progress{
        .is_connected = channel_.connected(),
        .is_setting_up = is_setting_up(),
        .is_searching = station_->is_searching(),
        .has_queued_bytes = !station_->outgoing().empty(),
        .has_unread_frames = !bus_ended_ && (reads_file || options_.bus.realtime)};
    if (errand_.is_abandoned(progress, now_)) throw OutputClosed{};
    return !errand_.ends(progress, now_);
}

void Relay::turn() {
    const Instant before = now();
    const bool listening = wants_bytes();
    const SendQueue& outgoing = station_->outgoing();
    const bool awaits_free_line = (options_.bus.realtime || bus_ended_) && outgoing.empty();

    Watches watches;
    wait_for(
        watches.all,
        earliest({channel_.prepare(watches.port(), listening, outgoing),
                  bus_->prepare(watches.bus(), wants_frames(before)),
                  listening ? station_->quiet_deadline() : Deadline{},
                  awaits_free_line && outgoing.free_at() > now_ ? outgoing.free_at() : Deadline{},
                  station_->tick_deadline(), errand_.deadline(now_), next_turn(),
                  monitor_.prepare(watches.view()), next_look_}));
    now_ = now();
    wall_time_ = wall_clock();
    looked_for_peer_ = false;

    // We may have been held up after the wait, so the port is known to be quiet only at its start.
    if (listening && !watches.port()[0].readable) station_->on_quiet(before);
    channel_.serve(watches.port(), now_);
    // The peer may just have closed its channel. A replay holds its frames by itself.
    if (file_must_wait() && !options_.bus.realtime) watches.bus()[0] = {};
    bus_->serve(watches.bus(), now_);
    station_->tick(now_);
    run_errand();
    flush();
    monitor_.serve(*station_, tally_, now_);
}

void Relay::run_errand() {
    const ErrandOptions& options = options_.errand;
    if (!errand_.has_begun()) {
        if (!channel_.connected() || !station_->is_set_up()) return;
        if (!options.send.empty() && !options.expect.empty()) {
            // What arrived before the request is no reply to it.
            channel_.catch_up();
            station_->ignore_earlier_frames();
        }
        errand_.begin(now_);
    }
    if (!is_due(next_turn(), now_)) return;
    errand_.take_turn(now_, [this](const Frame& frame) { on_bus_frame(frame, 0); });
    if (!options.repeats()) on_bus_end();
}

/// Repeats wait outside the queue, because they would leave it in a burst.
Deadline Relay::next_turn() const {
    const bool is_busy = !station_->is_set_up() || !station_->outgoing().empty();
    if (options_.errand.repeats() && channel_.connected() && is_busy) return {};
    return errand_.next_turn();
}

void Relay::flush() {
    channel_.write(station_->outgoing());
    bus_->flush();
    if (capture_file_) capture_file_->flush();
}

bool Relay::wants_bytes() const {
    return !station_->bytes_can_wait() || is_setting_up() ||
           (station_->wants_bytes() && !bus_->queue().congested());
}

bool Relay::file_must_wait() const {
    return bus_->patience() == Bus::Patience::for_link && station_->is_closed();
}

bool Relay::wants_frames(Instant now) const {
    if (bus_->patience() == Bus::Patience::none) return true;
    if (!channel_.connected()) {
        return bus_->patience() != Bus::Patience::for_link || !station_->needs_link();
    }
    if (file_must_wait()) return false;
    // A frame that had to queue would lose its spacing.
    const SendQueue& outgoing = station_->outgoing();
    if (options_.bus.realtime)
        return station_->is_set_up() && outgoing.empty() && outgoing.free_at() <= now;
    return station_->wants_frames();
}

void Relay::watch_for_all_sent() {
    next_look_.reset();
    if (!errand_.awaits_all_sent() || !bus_ended_ || is_setting_up()) return;
    const SendQueue& outgoing = station_->outgoing();
    if (!outgoing.empty() || outgoing.free_at() > now_) return;
    if (channel_.port().has_unsent_bytes()) {
        next_look_ = now_ + 5ms;  // no event tells when they have left
    } else {
        errand_.on_all_sent(now_);
    }
}

/// Frames for the port get only a moment, since whoever stops us wants the bus left alone. The
/// bus's reader gets as long as it keeps reading.
void Relay::shut_down() {
    constexpr Duration port_patience = 250ms;
    constexpr Duration bus_patience = 1s;
    if (!errand_.has_enough()) station_->stop();
    SendQueue& outgoing = station_->outgoing();
    const Instant port_end = now() + port_patience;
    Instant bus_end = now() + bus_patience;
    while (true) {
        const std::size_t backlog = bus_->queue().size();
        flush();
        now_ = now();
        if (bus_->queue().size() < backlog) bus_end = now_ + bus_patience;
        const bool port_busy = channel_.connected() && !outgoing.empty() && now_ < port_end;
        if (!port_busy) {
            left_inside_record_ |= outgoing.is_inside_record();
            station_->drop_unsent();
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
void Relay::take_leave() try {
    const Bytes farewell = station_->farewell();
    const SendQueue& outgoing = station_->outgoing();
    // After half a record, the adapter could take these bytes for the rest of a frame.
    if (farewell.empty() || left_inside_record_ || outgoing.is_inside_record()) return;
    const Instant busy_until = std::max(outgoing.free_at(), last_frame_written_);
    if (send_farewell(channel_.port(), farewell, busy_until)) on_written(farewell);
    if (capture_file_) capture_file_->flush();
} catch (const IoError& error) {
    tally_.warn(error.what());
}

void Relay::to_bus(const Frame& frame) {
    if (errand_.has_enough()) return;
    if (bus_->queue().full()) {
        tally_.drop(Way::to_bus, Drop::queue_full);
        return;
    }
    if (!errand_.takes(frame)) return tally_.drop(Way::to_bus, Drop::filtered);
    if (monitor_.is_watching()) monitor_.on_received(frame, wall_time_, now_);
    bus_->send(frame, wall_time_);
}

void Relay::set_serial_line(const SerialLine& line) {
    channel_.port().set_serial_line(line);
}

void Relay::on_connected() {
    // What was queued for the last peer, or for none, is not for this one.
    station_->outgoing().keep_only_frames();
    station_->on_connected();
    // pyserial and others clear their input just after opening, and a file is there at once.
    const Port& port = channel_.port();
    if (port.awaits_peers() && station_->needs_link() &&
        bus_->patience() == Bus::Patience::for_link) {
        station_->outgoing().hold_until(now() + 100ms);
    }
}

void Relay::on_disconnected() {
    // A tunnel takes our bytes, and only then finds that its far end is closed.
    const Port::Rejection rejection = channel_.port().rejection();
    if (rejection == Port::Rejection::certain ||
        (rejection == Port::Rejection::likely && !options_.errand.send.empty()))
        channel_.count_as_lost();
    if (capture_) capture_->link_lost();
    station_->on_disconnected();
    station_->outgoing().keep_only_frames();
    if (bus_->patience() == Bus::Patience::for_link) return;
    station_->on_bus_end();
    tally_.drop(Way::to_port, Drop::link_down, station_->outgoing().clear());
}

void Relay::on_read(ByteView bytes, bool has_line_error) {
    if (capture_) capture_->received(bytes, wall_time_);
    if (has_line_error) station_->on_line_error();
    // The gap counts from the read, which may have been long after the wake-up.
    station_->on_bytes(bytes, now());
    monitor_.on_bytes(Heading::received, bytes.size(), now_);
    measure(read_load_, bytes.size(), "from CAN");
}

void Relay::on_written(ByteView bytes) {
    now_ = now();
    if (capture_) capture_->sent(bytes, wall_clock());
    monitor_.on_bytes(Heading::sent, bytes.size(), now_);
    measure(write_load_, bytes.size(), "to CAN");
}

void Relay::on_record_begun(ByteView record, unsigned frames) {
    station_->on_written(record, frames, now_);
    if (frames == 0) return;
    last_frame_written_ = now_;
    if (monitor_.is_watching()) monitor_.on_sent(record, *station_, now_);
}

void Relay::measure(LoadMeter& meter, std::size_t bytes, std::string_view direction) {
    const SerialLine& line = station_->settings().serial;
    if (!options_.warns_of_load || !station_->is_limited_by_baud() || !meter.add(bytes, line, now_))
        return;
    tally_.warn(
        fmt::format("{}: the traffic {} takes over {}% of the capacity of {}, so frames may be "
                    "lost or late; raise the baud rate, or filter in the converter",
                    channel_.port().name(), direction, LoadMeter::high_percent, to_string(line)));
}

void Relay::on_bus_frame(const Frame& frame, std::uint64_t line) {
    if (!std::exchange(looked_for_peer_, true)) channel_.look_for_peer();
    const Bus::Patience patience = bus_->patience();
    if (!channel_.connected() && station_->needs_link() && patience != Bus::Patience::for_link) {
        tally_.drop(Way::to_port, Drop::link_down);
    } else if (patience == Bus::Patience::none && !station_->wants_frames()) {
        tally_.drop(Way::to_port, Drop::queue_full);
    } else {
        station_->on_bus_frame(frame, line, now_);
    }
}

void Relay::on_bus_end() {
    bus_ended_ = true;
    station_->on_bus_end();
}

}  // namespace canfdcom
