#include "relay/converter.hpp"

#include "base/error.hpp"
#include "relay/firmware.hpp"
#include "settings/acceptance.hpp"

namespace canfdcom {

Converter::Converter(Settings settings, const Context& context, std::unique_ptr<Firmware> firmware)
    : SerialEnd(std::move(settings), context), firmware_(std::move(firmware)) {
    firmware_->power_up(*this);
    set_up();
}

Converter::~Converter() = default;

void Converter::set_up() {
    Reading reading = reading_for(Role::converter);
    const Duration frame_end = gap_of(settings_) + delivery_jitter(settings_.serial, medium_);
    const bool ends_at_gap =
        reading.framing != Framing::content || settings_.model().gap_ends_records;
    reading.time_out = ends_at_gap ? frame_end : 100ms;
    firmware_->adjust(reading);
    read_by(std::move(reading));
    transmitter_.configure(settings_, Role::converter);
    frame_interval_ =
        std::max(forward_interval(settings_, Flow::to_can), device_frame_time(settings_));
}

void Converter::apply(Settings settings) {
    if (settings.serial != settings_.serial) {
        try {
            outlet_.set_serial_line(settings.serial);
        } catch (const IoError& error) {
            tally_.warn(error.what());
            settings.serial = settings_.serial;
        }
    }
    settings_ = std::move(settings);
    set_up();
}

void Converter::on_disconnected() {
    receiver_.end();
    echo_.reset();
    firmware_->on_disconnected();
}

void Converter::on_written(ByteView record, unsigned frames, Instant now) {
    echo_.on_written(record, frames == 0, settings_.serial, now);
}

void Converter::take_bytes(ByteView bytes) {
    const ByteView rest = firmware_->on_bytes(bytes, now_);
    if (!rest.empty()) SerialEnd::take_bytes(rest);
}

bool Converter::request_bitrate(std::uint32_t rate) {
    if (!SerialEnd::request_bitrate(rate)) return false;
    requested_bitrate_ = rate;
    return true;
}

bool Converter::is_on_bus() const {
    if (!options_.bus_bitrate) return true;
    const auto rate = requested_bitrate_ ? requested_bitrate_ : settings_.effective_bitrate();
    return rate && is_same_rate(*options_.bus_bitrate, *rate);
}

void Converter::stop() {
    receiver_.cut_off();
    tally_.drop(Direction::received, Drop::unsent, waiting_.size());
    SerialEnd::stop();
}

// With a forward interval, a full queue loses frames, as in the real device. A stated frame rate
// only stands in for the speed of the serial line, so it makes the sender wait.

bool Converter::wants_bytes() const {
    return waiting_.empty() || forward_interval(settings_, Flow::to_can) > 0ms;
}

bool Converter::wants_frames() const {
    return SerialEnd::wants_frames() || forward_interval(settings_, Flow::from_can) > 0ms;
}

bool Converter::needs_link() const {
    return firmware_->needs_host();
}

bool Converter::is_closed() const {
    return firmware_->is_closed();
}

void Converter::on_frame(const FrameEvent& event) {
    firmware_->on_frame(event);
}

void Converter::take_from_host(const Frame& frame, const Record& record) {
    if (record.self_receive && settings_.flows == Flows::both) transmitter_.send(frame, 0);
    if (settings_.loopback) receive(frame, 0);
    if (!settings_.listen_only) {
        transmit(frame);
    } else if (!settings_.loopback) {
        tally_.drop(Direction::received, Drop::listen_only);
    }
}

void Converter::on_packet(const Record& record) {
    firmware_->on_packet(record.bytes);
}

void Converter::on_damage(const Damage& damage) {
    firmware_->on_damage();
    SerialEnd::on_damage(damage);
}

void Converter::on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) {
    now_ = now;
    if (!is_on_bus()) return tally_.drop(Direction::sent, Drop::filtered);
    firmware_->on_frame_heard(frame);
    if (settings_.loopback) {
        tally_.drop(Direction::sent, Drop::filtered);  // the controller hears only itself
    } else {
        receive(frame, line);
    }
}

void Converter::receive(const Frame& frame, std::uint64_t line) {
    if (!settings_.passes(Flow::from_can) || !accepts(settings_, frame)) {
        tally_.drop(Direction::sent, Drop::filtered);
    } else {
        firmware_->on_frame_accepted(frame, line, now_);
    }
}

void Converter::send_to_host(const Frame& frame, std::uint64_t line) {
    if (outgoing().size() >= forward_queue_size &&
        forward_interval(settings_, Flow::from_can) > 0ms) {
        tally_.drop(Direction::sent, Drop::queue_full);
    } else {
        transmitter_.send(frame, line);
    }
}

void Converter::transmit(const Frame& frame) {
    if (!settings_.passes(Flow::to_can) || !is_on_bus()) {
        tally_.drop(Direction::received, Drop::filtered);
    } else if (frame_interval_ == 0ms) {
        outlet_.to_bus(frame);
    } else if (waiting_.size() >= forward_queue_size && (wants_bytes() || !bytes_can_wait())) {
        tally_.drop(Direction::received, Drop::queue_full);
    } else {
        if (waiting_.empty()) next_release_ = std::max(next_release_, now_);
        waiting_.push(frame);
    }
}

void Converter::tick(Instant now) {
    now_ = now;
    firmware_->tick(now);
    release_waiting_frames();
}

Deadline Converter::tick_deadline() const {
    return earliest({firmware_->deadline(), waiting_.empty() ? Deadline{} : next_release_});
}

void Converter::release_waiting_frames() {
    if (waiting_.empty() || now_ < next_release_) return;
    outlet_.to_bus(waiting_.front());
    waiting_.pop();
    next_release_ = next_turn(next_release_, now_,
                              {frame_interval_, forward_interval(settings_, Flow::to_can)});
}

}  // namespace canfdcom
