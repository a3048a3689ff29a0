#include "relay/host.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"

namespace canfdcom {
namespace {

/// Any bytes can complete a partial record, so one whose rest is this late is given up. It is long
/// enough for TCP to send a segment again.
constexpr Duration record_time_out = 1s;

}  // namespace

Host::Host(Settings settings, const Context& context, const SetupDriver& driver)
    : SerialEnd(std::move(settings), context), driver_(driver), filter_(settings_) {
    if (options_.finds_bitrate) bitrate_ = search_.emplace().rate();
    if (settings_.mode) {
        Reading reading = reading_for(Role::host);
        // A line of text shows its own end.
        if (!settings_.mode->is_text) reading.time_out = record_time_out;
        read_by(std::move(reading));
        transmitter_.configure(wanted(), Role::host);
    } else {
        start_detecting();
    }
    forget_adapter();
    warn_if_acknowledging();
}

void Host::start_detecting() {
    // Each connection gets a new detector, since another adapter may have been plugged in.
    const auto make = [this](DecoderSink& sink) {
        detected_ = false;
        ModeDetector::Listener& listener = *this;
        detector_ = std::make_unique<ModeDetector>(
            settings_.conversion(Role::host),
            settings_.device != nullptr ? settings_.device->modes : all_modes(), listener);
        return detector_->make_decoder(Flow::from_can, sink);
    };
    receiver_.read_by({.make_decoder = make, .time_out = record_time_out});
}

void Host::forget_adapter() {
    const Settings settings = wanted();
    const SetupContext context{settings, outgoing(), tally_, search_.has_value()};
    setup_ = driver_.make != nullptr ? driver_.make(context) : std::make_unique<Setup>(context);
    transmitter_.set_amendment(nullptr);
    is_connected_ = setup_is_due_ = was_set_up_ = false;
}

void Host::on_connected() {
    is_connected_ = setup_is_due_ = true;
    transmitter_.hold_all();
}

void Host::end_stream() {
    if (detector_ && !detected_) detector_->finish();
    receiver_.cut_off();
    diagnosis_.finish();
}

void Host::on_disconnected() {
    end_stream();
    echo_.reset();
    if (search_) bitrate_ = search_.emplace().rate();
    forget_adapter();
    transmitter_.release();
}

Settings Host::wanted() const {
    Settings settings = settings_;
    if (bitrate_) {
        settings.bitrate = bitrate_;
        settings.btr.reset();
    }
    settings.listen_only = is_silent();
    return settings;
}

void Host::set_up_again() {
    setup_->aim_at(wanted());
    if (!is_connected_) return;
    setup_is_due_ = true;
    transmitter_.hold();
}

/// Frames that were queued under the old settings leave before the new ones are sent.
void Host::follow_setup() {
    if (can_start_setup()) {
        setup_is_due_ = false;
        setup_->start(now_);
    }
    setup_->tick(now_);
    if (search_ && is_adapter_ready()) follow_search();
    if (!is_set_up()) return;
    if (!was_set_up_) transmitter_.set_amendment(setup_->amendment());
    transmitter_.release();
    if (std::exchange(was_set_up_, true)) return;
    if (setup_->has_answered()) diagnosis_.forgive_damage();
    if (options_.gives_hints) diagnosis_.await_bytes(setup_->advice_on_silence(), now_);
}

void Host::follow_search() {
    using enum BitrateSearch::Verdict;
    search_->on_set_up(now_);
    const BitrateSearch::Verdict verdict = search_->judge(*setup_, now_);
    if (verdict == go_on) return;
    if (verdict == settings_ignored) {
        throw IoError(
            tally_.source(Direction::received) +
                ": the adapter ignores its settings, because frames came at two different "
                "bit rates",
            {"no-search"});
    }
    set_bitrate(search_->rate());
    if (verdict == try_next) return;
    tally_.say_of_port(
        fmt::format("found the bit rate: frames came at {}", format_rate(search_->rate())));
    search_.reset();
    setup_->aim_at(wanted());
}

void Host::set_bitrate(std::uint32_t rate) {
    bitrate_ = rate;
    transmitter_.configure(wanted(), Role::host);
    set_up_again();
}

void Host::on_written(ByteView record, unsigned frames, Instant now) {
    // Many adapters answer a command with the same bytes, so only a frame is a sign of an echo.
    if (options_.echo || (frames > 0 && !settings_.loopback))
        echo_.on_written(record, false, settings_.serial, now);
}

void Host::take_bytes(ByteView bytes) {
    setup_->on_bytes(bytes, now_);
    if (!setup_->is_hearing_answers()) diagnosis_.on_bytes(bytes, now_);
    SerialEnd::take_bytes(bytes);
}

void Host::tick(Instant now) {
    now_ = now;
    follow_setup();
    diagnosis_.follow_detection(detector_ && !detected_ && receiver_.pending() > 0, now);
    diagnosis_.tick(now);
}

Deadline Host::tick_deadline() const {
    return earliest({diagnosis_.deadline(), setup_->deadline(),
                     search_ ? search_->deadline() : Deadline{},
                     can_start_setup() ? now_ : Deadline{}});
}

void Host::stop() {
    end_stream();
    if (search_) {
        tally_.say_of_port(
            "no bit rate gave any frame; check the wiring, and that a second node acknowledges the "
            "sender");
    }
    SerialEnd::stop();
}

void Host::on_bus_frame(const Frame& frame, std::uint64_t line, Instant /*now*/) {
    if (!filter_.passes(frame, Flow::to_can)) {
        if (!std::exchange(warned_of_filter_, true)) {
            tally_.warn({fmt::format("also filters the frames to send, so {} was not sent",
                                     format_id(frame.id, frame.extended)),
                         {"allow-filters-sent"}});
        }
        tally_.drop(Direction::sent, Drop::filtered);
    } else if (!settings_.passes(Flow::to_can)) {
        tally_.drop(Direction::sent, Drop::filtered);
    } else if (settings_.listen_only || (asked_for_silence_ && !search_)) {
        tally_.drop(Direction::sent, Drop::listen_only);
    } else if (const auto reason = setup_->on_frame_to_send(frame)) {
        tally_.fault(Direction::sent, FaultKind::not_carried, *reason, line);
    } else if (!settings_.mode) {
        tally_.drop(Direction::sent, Drop::no_mode);
    } else {
        transmitter_.send(frame, line);
    }
}

void Host::on_frame(const FrameEvent& event) {
    diagnosis_.on_frame(event.record);
    if (search_) search_->on_frame();
    if (receiver_.is_after_mark(event.record) && filter_.passes(event.frame, Flow::from_can)) {
        outlet_.to_bus(event.frame);
    } else {
        tally_.drop(Direction::received, Drop::filtered);
    }
}

void Host::on_packet(const Record& record) {
    diagnosis_.on_packet(record);
    setup_->on_packet(record.bytes, now_);
}

void Host::on_damage(const Damage& damage) {
    const bool is_answer = setup_->is_hearing_answers() && damage.kind != FaultKind::incomplete;
    if (!is_answer) diagnosis_.on_damage(damage);
}

bool Host::runs_at(std::uint32_t rate) const {
    // An adapter that we could set, and have not, is at a rate that nobody knows.
    const bool is_unknown = setup_->can_set(rate).has_value() && !bitrate();
    return !search_ && !is_unknown && SerialEnd::runs_at(rate);
}

bool Host::request_bitrate(std::uint32_t rate) {
    if (search_) return false;
    const std::optional<bool> can_set = setup_->can_set(rate);
    if (!can_set) return SerialEnd::request_bitrate(rate);
    if (!*can_set) return false;
    if ((bitrate_ ? bitrate_ : settings_.bitrate) != rate) {
        set_bitrate(rate);
        tally_.say_of_port("the bit rate is now set to " + format_rate(rate));
    }
    return true;
}

void Host::request_silence(bool silent) {
    if (std::exchange(asked_for_silence_, silent) == silent || search_ || settings_.listen_only)
        return;
    set_up_again();
    warn_if_acknowledging();
}

void Host::warn_if_acknowledging() {
    if (!is_silent() || setup_->can_silence()) return;
    if (std::exchange(warned_of_acknowledging_, true)) return;
    tally_.warn({fmt::format("no frame will be sent, but the converter still acknowledges frames{}",
                             driver_.has_silent_mode ? "" : " on the bus"),
                 {driver_.has_silent_mode ? "bitrate-silences" : ""}});
}

void Host::on_detected(const Conversion& conversion, bool provisional) {
    detected_ = true;
    tell_once(Message(fmt::format("detected {}{}; receiving only", flags_for(conversion),
                                  provisional ? " (transparent mode gives the same frames)" : ""))
                  .as(Severity::info));
}

void Host::on_undetected(const Message& reason) {
    tell_once(reason);
}

void Host::tell_once(const Message& message) {
    if (std::exchange(last_detection_message_, message.text) != message.text)
        tally_.say_of_port(message);
}

}  // namespace canfdcom
