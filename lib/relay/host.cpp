#include "relay/host.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "devices/slcan/setup.hpp"
#include "devices/usb_can_a/packets.hpp"

namespace canfdcom {
namespace {

bool is_usbcan(const Settings& settings) {
    return settings.mode == Mode::usbcan || settings.mode == Mode::usbcan20;
}

/// What sets the adapter up, for the two kinds that a host can set while they run.
Bytes greeting(const Settings& settings) {
    if (is_usbcan(settings) && settings.bitrate) return usbcan::settings_packet(settings);
    if (settings.mode != Mode::slcan) return {};
    const std::string commands = slcan::opening_commands(settings);
    return {commands.begin(), commands.end()};
}

Spacing settling_of(const Settings& settings) {
    // An SLCAN adapter gets the time to refuse its bit rate before a frame follows.
    return {.least = is_usbcan(settings) ? usbcan::settling_time : 100ms};
}

/// Any bytes can complete a partial record, so one whose rest is this late is given up. It is long
/// enough for TCP to send a segment again.
constexpr Duration record_time_out = 1s;

/// Many SLCAN adapters answer nothing, so what comes after this answers a frame.
constexpr Duration answer_time = 1s;

}  // namespace

void Host::check(const Settings& settings) {
    if (settings.mode == Mode::modbus_slave) {
        throw UsageError(
            "in modbus-slave the converter is a Modbus server, and passes no frames to bridge; "
            "poll it with a Modbus client such as mbpoll");
    }
    greeting(settings);
}

Host::Host(Settings settings, const Surroundings& surroundings)
    : Station(std::move(settings), surroundings),
      filter_(settings_),
      never_sends_(settings_.listen_only) {
    if (settings_.mode) {
        // An SLCAN line shows its own end.
        start_reading(Role::host, settings_.mode != Mode::slcan ? std::optional{record_time_out}
                                                                : std::nullopt);
        transmitter_.configure(settings_, Role::host);
    } else {
        start_detecting();
    }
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

void Host::on_connected() {
    const Bytes bytes = greeting(settings_);
    if (!bytes.empty()) outgoing().push_front(bytes, settling_of(settings_));
    unanswered_.clear();
    await_answers(bytes);
}

void Host::on_disconnected() {
    if (detector_ && !detected_) detector_->finish();
    receiver_.cut_off();
}

/// Some modes can never be detected, and a bridge that keeps quiet about it looks like a dead bus.
void Host::tick(Instant now) {
    if (!answers_end_) answers_end_ = now + answer_time;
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
    } else if (is_refused_) {
        tally_.drop(Way::to_port, Drop::refused);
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
    const bool is_refusal = as_text(record.bytes) == SlcanAdapter::refusal;
    if (settings_.mode != Mode::slcan || is_refused_ ||
        !(is_refusal || as_text(record.bytes) == "\r"))
        return;
    if (is_due(answers_end_, now_)) unanswered_.clear();
    if (unanswered_.empty()) {
        if (is_refusal)
            tally_.fault(Way::to_port, FaultKind::not_carried, "the adapter refused a frame");
        return;
    }
    const std::string command = std::move(unanswered_.front());
    unanswered_.pop_front();
    // Many adapters refuse to close a channel that is closed.
    if (is_refusal && command != "C") give_up_sending(command);
}

/// The channel may now be open at a wrong rate, or not silent, and would disturb the bus.
void Host::give_up_sending(const std::string& command) {
    tally_.fault(
        Way::to_port, FaultKind::not_carried,
        fmt::format("the adapter refused the command {}, so its channel is closed", cite(command)));
    tally_.drop(Way::to_port, Drop::refused, outgoing().clear());
    outgoing().push(as_bytes("\rC\r"), 0);
    unanswered_.clear();
    is_refused_ = true;
}

bool Host::request_bitrate(std::uint32_t rate) {
    const std::span<const std::uint32_t> settable =
        is_usbcan(settings_) ? std::span<const std::uint32_t>{usbcan::bitrates} : slcan::bitrates;
    const bool sets_rates = is_usbcan(settings_) || settings_.mode == Mode::slcan;
    if (!sets_rates || std::ranges::count(settable, rate) == 0) {
        // An adapter cannot be running at a rate that it lacks.
        return !is_usbcan(settings_) && Station::request_bitrate(rate);
    }
    if (settings_.bitrate != rate) {
        settings_.bitrate = rate;
        settings_.btr.reset();
        transmitter_.configure(settings_, Role::host);
        send_settings();
        tally_.say_of_port("set to " + format_rate(rate));
    }
    return true;
}

void Host::request_silence(bool silent) {
    if (never_sends_ || std::exchange(settings_.listen_only, silent) == silent) return;
    send_settings();
    warn_if_acknowledging();
}

void Host::send_settings() {
    const Bytes bytes = greeting(settings_);
    if (bytes.empty() || outgoing().full()) return;
    outgoing().push(bytes, 0, settling_of(settings_));
    await_answers(bytes);
}

void Host::await_answers(ByteView commands) {
    if (settings_.mode != Mode::slcan) return;
    for (const std::string_view command : split(as_text(commands), '\r')) {
        if (!command.empty() && unanswered_.size() < 64) unanswered_.emplace_back(command);
    }
    answers_end_.reset();
    is_refused_ = false;
}

void Host::warn_if_acknowledging() {
    if (!settings_.listen_only || !greeting(settings_).empty()) return;
    if (std::exchange(warned_of_acknowledging_, true)) return;
    tally_.warn(fmt::format(
        "no frame will be sent, but the converter still acknowledges frames{}",
        is_usbcan(settings_) ? "; give --bitrate to put it in silent mode" : " on the bus"));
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
