#include "relay/host.hpp"

#include <utility>

#include "base/format.hpp"
#include "base/values.hpp"

namespace canfdcom {
namespace {

/// Any bytes can complete a partial record, so one whose rest is this late is given up. It is long
/// enough for TCP to send a segment again.
constexpr Duration record_time_out = 1s;

}  // namespace

Problems Host::check(const Settings& settings) {
    Problems warnings;
    if (const auto check_setup = settings.driver().check_setup) check_setup(settings, warnings);
    return warnings;
}

Host::Host(Settings settings, const Surroundings& surroundings)
    : Station(std::move(settings), surroundings),
      filter_(settings_),
      never_sends_(settings_.listen_only) {
    if (settings_.mode) {
        Reading reading = reading_for(Role::host);
        // An SLCAN line shows its own end.
        if (settings_.mode != Mode::slcan) reading.time_out = record_time_out;
        read_by(std::move(reading));
        transmitter_.configure(settings_, Role::host);
    } else {
        start_detecting();
    }
    forget_adapter();
    warn_if_acknowledging();
}

void Host::start_detecting() {
    // Each connection gets a new detector, since another adapter may have been plugged in.
    const auto make = [this](FrameSink& sink) {
        detected_ = false;
        ModeDetector::Listener& listener = *this;
        detector_ = std::make_unique<ModeDetector>(
            settings_.conversion(Mode::transparent, Role::host),
            settings_.device != nullptr ? settings_.device->modes : all_modes(), listener);
        return detector_->make_decoder(Flow::from_can, sink);
    };
    receiver_.read_by({.make_decoder = make, .time_out = record_time_out});
}

void Host::forget_adapter() {
    const SetupContext context{settings_, outgoing(), tally_};
    const auto make_setup = settings_.driver().make_setup;
    setup_ = make_setup != nullptr ? make_setup(context) : std::make_unique<Setup>(context);
    is_connected_ = setup_is_due_ = false;
}

void Host::on_connected() {
    is_connected_ = setup_is_due_ = true;
    transmitter_.hold_all();
}

void Host::on_disconnected() {
    if (detector_ && !detected_) detector_->finish();
    receiver_.cut_off();
    forget_adapter();
    transmitter_.release();
}

void Host::set_up_again() {
    if (!is_connected_) return;
    setup_is_due_ = true;
    transmitter_.hold();
}

/// Frames that were queued under the old settings leave before the new ones are sent.
void Host::follow_setup() {
    setup_->tick(now_);
    if (setup_is_due_ && setup_->is_done() && outgoing().empty()) {
        setup_is_due_ = false;
        setup_->start(now_);
    }
    if (is_set_up()) transmitter_.release();
}

void Host::on_bytes(ByteView bytes, Instant now) {
    setup_->on_bytes(bytes, now);
    Station::on_bytes(bytes, now);
}

Deadline Host::tick_deadline() const {
    const bool can_start = setup_is_due_ && setup_->is_done() && outgoing().empty();
    return earliest({hint_time_, setup_->deadline(), can_start ? now_ : Deadline{}});
}

/// Some modes can never be detected, and a bridge that keeps quiet about it looks like a dead bus.
void Host::tick(Instant now) {
    now_ = now;
    follow_setup();
    if (!detector_ || detected_ || hinted_ || receiver_.pending() == 0) {
        hint_time_.reset();
    } else if (!hint_time_) {
        hint_time_ = now + 2s;
    } else if (now >= *hint_time_) {
        hinted_ = true;
        hint_time_.reset();
        tally_.say_of_port("bytes arrive but show no mode so far; check --baud, or give --mode");
    }
}

void Host::stop() {
    on_disconnected();
    Station::stop();
}

void Host::on_bus_frame(const Frame& frame, std::uint64_t line, Instant /*now*/) {
    if (!filter_.passes(frame, Flow::to_can) || settings_.direction == Direction::from_can) {
        tally_.drop(Way::to_port, Drop::filtered);
    } else if (settings_.listen_only) {
        tally_.drop(Way::to_port, Drop::listen_only);
    } else if (!settings_.mode) {
        tally_.drop(Way::to_port, Drop::no_mode);
    } else {
        transmitter_.send(frame, line);
    }
}

void Host::on_frame(const Frame& frame, const Record& /*record*/) {
    if (filter_.passes(frame, Flow::from_can)) {
        outlet_.to_bus(frame);
    } else {
        tally_.drop(Way::to_bus, Drop::filtered);
    }
}

void Host::on_packet(const Record& record) {
    setup_->on_packet(record.bytes, now_);
}

bool Host::request_bitrate(std::uint32_t rate) {
    const std::optional<bool> can_set = setup_->can_set(rate);
    if (!can_set) return Station::request_bitrate(rate);
    if (!*can_set) return false;
    if (settings_.bitrate != rate) {
        settings_.bitrate = rate;
        settings_.btr.reset();
        transmitter_.configure(settings_, Role::host);
        set_up_again();
        tally_.say_of_port("set to " + format_rate(rate));
    }
    return true;
}

void Host::request_silence(bool silent) {
    if (never_sends_ || std::exchange(settings_.listen_only, silent) == silent) return;
    set_up_again();
    warn_if_acknowledging();
}

void Host::warn_if_acknowledging() {
    if (!settings_.listen_only || setup_->can_silence()) return;
    if (std::exchange(warned_of_acknowledging_, true)) return;
    tally_.warn(fmt::format("no frame will be sent, but the converter still acknowledges frames{}",
                            settings_.driver().make_setup != nullptr
                                ? "; give --bitrate to put it in silent mode"
                                : " on the bus"));
}

void Host::on_detected(const Conversion& conversion, bool provisional) {
    detected_ = true;
    tell_once(fmt::format("detected {}{}; receiving only", flags_for(conversion),
                          provisional ? ", or transparent with the same frames" : ""));
}

void Host::on_undetected(const std::string& reason) {
    tell_once(reason);
}

void Host::tell_once(const std::string& message) {
    if (std::exchange(last_detection_message_, message) != message) tally_.say_of_port(message);
}

}  // namespace canfdcom
