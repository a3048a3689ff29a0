#include "relay/serial/transmitter.hpp"

#include "can/frame_time.hpp"
#include "codec/mode.hpp"

namespace canfdcom {

void Transmitter::configure(const Settings& settings, Role role) {
    const Flow flow = role == Role::host ? Flow::to_can : Flow::from_can;
    const Conversion conversion = settings.conversion(role);
    const Framing framing = wire_of(conversion, flow).framing;
    finish();
    encoder_.reset();
    segmenter_.reset();
    if (conversion.mode->payload != Mode::Payload::registers) {
        encoder_ = make_encoder(conversion, flow, *this);
        if (framing == Framing::crc_and_gap) segmenter_ = make_decoder(conversion, flow, segments_);
    }

    line_ = settings.serial;
    gap_ =
        framing != Framing::content ? std::optional{gap_to_write(settings, medium_)} : std::nullopt;
    forward_interval_ = forward_interval(settings, flow);
    frame_time_ = device_frame_time(settings);
    bitrate_ = flow == Flow::to_can ? settings.effective_bitrate() : std::nullopt;
    data_bitrate_ = settings.data_bitrate;
}

void Transmitter::send(const Frame& frame, std::uint64_t line) {
    load_ = {};
    if (!segmenter_) add(frame);
    encoder_->encode(frame, line);
}

void Transmitter::send_bytes(ByteView bytes, unsigned frames) {
    push(bytes, {.frames = frames});
}

void Transmitter::finish() {
    if (encoder_) encoder_->finish();
}

void Transmitter::hold_all() {
    release();
    held_.take_from(queue_);
    hold();
}

void Transmitter::release() {
    queue_.take_from(held_);
    holding_ = false;
}

void Transmitter::set_amendment(Amendment amend) {
    amend_ = amend;
    if (amend != nullptr) held_.amend_all(amend);
}

void Transmitter::add(const Frame& frame) {
    // Stuff bits make a frame up to a fifth longer.
    const Duration on_bus = bitrate_ ? time_on_bus(frame, *bitrate_, data_bitrate_) * 6 / 5 : 0ms;
    ++load_.frames;
    load_.time += std::max(on_bus, frame_time_);
}

void Transmitter::push(ByteView bytes, const Load& load) {
    SendQueue& queue = holding_ ? held_ : queue_;
    if (queue.full()) {
        tally_.drop(Direction::sent, Drop::queue_full, load.frames);
        return;
    }
    Spacing spacing{.average = load.time, .least = forward_interval_ * load.frames};
    if (gap_) {
        // A write returns before its bytes have left, and the silence only starts then.
        spacing.least = std::max(spacing.least, time_to_send(bytes.size(), line_, medium_) + *gap_);
    }
    queue.push(bytes, load.frames, spacing, sender_);
}

void Transmitter::on_serial_frame(ByteView bytes) {
    if (segmenter_) {
        segmenter_->feed(bytes);
        segmenter_->pause(Pause::end);
    }
    if (amend_ == nullptr) return push(bytes, load_);
    amended_.assign(bytes.begin(), bytes.end());
    amend_(amended_);
    push(amended_, load_);
}

void Transmitter::on_refusal(const Refusal& refusal) {
    tally_.fault(Direction::sent, refusal.kind, refusal.reason, refusal.tag);
}

}  // namespace canfdcom
