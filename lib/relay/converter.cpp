#include "relay/converter.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "settings/acceptance.hpp"

namespace canfdcom {

Converter::Converter(Settings settings, const Surroundings& surroundings)
    : Station(std::move(settings), surroundings) {
    if (settings_.mode == Mode::slcan) slcan_.emplace(*this, tally_, SlcanAdapter::Channel::open);
    if (settings_.mode == Mode::modbus_slave) {
        slave_.emplace(settings_.slave);
        if (settings_.slave.heartbeat) next_beat_ = Instant{};
    }
    set_up();
}

void Converter::set_up() {
    start_reading(Role::converter, time_out());
    transmitter_.configure(settings_, Role::converter);
    frame_interval_ =
        std::max(forward_interval(settings_, Flow::to_can), device_frame_time(settings_));
}

std::optional<Duration> Converter::time_out() const {
    const Duration frame_end = gap_of(settings_) + delivery_jitter(settings_.serial, medium_);
    const Conversion conversion = settings_.conversion(*settings_.mode, Role::converter);
    if (slcan_) return std::nullopt;  // someone may be typing
    if (framing_of(conversion, Flow::to_can) != Framing::content) return frame_end;
    return settings_.is_device("can-module") ? frame_end : 100ms;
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
    if (slcan_) slcan_->reset();
}

void Converter::stop() {
    receiver_.cut_off();
    tally_.drop(Way::to_bus, Drop::unsent, waiting_.size());
    Station::stop();
}

// The forward interval overflows its queue, as in the real device, whereas a stated frame rate
// stands in for the serial line, which a host cannot outrun.

bool Converter::wants_bytes() const {
    return waiting_.empty() || forward_interval(settings_, Flow::to_can) > 0ms;
}

bool Converter::wants_frames() const {
    return Station::wants_frames() || forward_interval(settings_, Flow::from_can) > 0ms;
}

void Converter::on_frame(const Frame& frame, const Record& record) {
    const std::uint64_t left_out = tally_.left_out(Way::to_bus);
    if (slcan_ && !slcan_->transmits()) {
        tally_.drop(Way::to_bus, slcan_->why_not_transmitting());
    } else {
        take_from_host(frame, record);
    }
    if (!slcan_) return;
    reply(as_bytes(SlcanAdapter::receipt(frame, tally_.left_out(Way::to_bus) == left_out)));
}

void Converter::take_from_host(const Frame& frame, const Record& record) {
    if (record.self_receive && settings_.direction == Direction::both) transmitter_.send(frame, 0);
    if (settings_.loopback) receive(frame, 0);
    if (!settings_.listen_only) {
        transmit(frame);
    } else if (!settings_.loopback) {
        tally_.drop(Way::to_bus, Drop::listen_only);
    }
}

void Converter::on_packet(const Record& record) {
    if (slave_) {
        on_modbus_request(record.bytes);
    } else if (slcan_) {
        const std::string answer = slcan_->answer(record.bytes);
        if (!answer.empty()) reply(as_bytes(answer));
    } else if (settings_.mode != Mode::modbus_hub) {
        on_usbcan_packet(record.bytes);
    } else if (on_hub_packet) {
        on_hub_packet(record.bytes);
    }
}

void Converter::on_damage(const Damage& damage) {
    if (slcan_) reply(as_bytes(SlcanAdapter::refusal));
    Station::on_damage(damage);
}

void Converter::on_usbcan_packet(ByteView packet) {
    if (usbcan::type_of(packet) == usbcan::PacketType::status) {
        reply(usbcan::status_packet());
        return;
    }
    Settings changed = settings_;
    if (!usbcan::obey(packet, changed)) {
        tally_.fault(Way::to_bus, FaultKind::invalid_record,
                     "a settings packet has a value that the adapter lacks");
        return;
    }
    apply(std::move(changed));
    tally_.say_of_port(fmt::format(
        "the host set the adapter: {}, {} baud{}{}{}", name_of(*settings_.mode),
        settings_.serial.baud, settings_.bitrate ? ", " + format_rate(*settings_.bitrate) : "",
        settings_.loopback ? ", loopback" : "", settings_.listen_only ? ", silent" : ""));
}

void Converter::on_modbus_request(ByteView request) {
    const ModbusSlave::Outcome outcome = slave_->serve(request);
    if (outcome.frame) transmit(*outcome.frame);
    if (!outcome.reply.empty()) reply(outcome.reply);
}

void Converter::on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) {
    now_ = now;
    if (on_frame_heard) on_frame_heard(frame);
    if (settings_.loopback) {
        tally_.drop(Way::to_port, Drop::filtered);  // the controller hears only itself
    } else {
        receive(frame, line);
    }
}

void Converter::receive(const Frame& frame, std::uint64_t line) {
    if (settings_.direction == Direction::to_can || !accepts(settings_, frame) ||
        (slave_ && !slave_->store(frame))) {
        tally_.drop(Way::to_port, Drop::filtered);
    } else if (slave_) {
        tally_.pass(Way::to_port, 1);
    } else if (slcan_ && !slcan_->receives()) {
        tally_.drop(Way::to_port, Drop::channel_closed);
    } else if (slcan_) {
        transmitter_.send_bytes(slcan_->report(frame, now_.time_since_epoch()), 1);
    } else if (outgoing().size() >= forward_queue_size &&
               forward_interval(settings_, Flow::from_can) > 0ms) {
        tally_.drop(Way::to_port, Drop::queue_full);
    } else {
        transmitter_.send(frame, line);
    }
}

void Converter::transmit(const Frame& frame) {
    if (settings_.direction == Direction::from_can) {
        tally_.drop(Way::to_bus, Drop::filtered);
    } else if (frame_interval_ == 0ms) {
        outlet_.to_bus(frame);
    } else if (waiting_.size() >= forward_queue_size && (wants_bytes() || !bytes_can_wait())) {
        tally_.drop(Way::to_bus, Drop::queue_full);
    } else {
        if (waiting_.empty()) next_release_ = std::max(next_release_, now_);
        waiting_.push(frame);
    }
}

void Converter::tick(Instant now) {
    now_ = now;
    beat();
    release_waiting_frames();
}

Deadline Converter::tick_deadline() const {
    return earliest({next_beat_, waiting_.empty() ? Deadline{} : next_release_});
}

void Converter::release_waiting_frames() {
    if (waiting_.empty() || now_ < next_release_) return;
    outlet_.to_bus(waiting_.front());
    waiting_.pop();
    next_release_ = next_turn(next_release_, now_,
                              {frame_interval_, forward_interval(settings_, Flow::to_can)});
}

void Converter::beat() {
    if (!is_due(next_beat_, now_)) return;
    const SlaveSettings::Heartbeat& heartbeat = *settings_.slave.heartbeat;
    transmit(heartbeat.frame);
    // Beats that were missed are not made up for.
    *next_beat_ += heartbeat.interval;
    if (next_beat_ <= now_) next_beat_ = now_ + heartbeat.interval;
}

}  // namespace canfdcom
