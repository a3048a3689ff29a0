#include "relay/serial/receiver.hpp"

#include <utility>

namespace canfdcom {

void Receiver::read_by(Reading reading) {
    next_reading_ = std::move(reading);
    if (decoding_) return;
    decided_ = fed_ - undecided_.size();
    after_decoding();
}

void Receiver::feed(ByteView bytes, Instant now) {
    last_byte_ = now;
    next_pause_ = Pause::gap;
    if (corrupt_bytes_) {
        *corrupt_bytes_ += bytes.size();
        return;
    }
    decode(bytes);
    after_decoding();
    trickles_ = decoder_->pending() > bytes.size();
}

void Receiver::decode(ByteView bytes) {
    append(undecided_, bytes);
    fed_ += bytes.size();
    decoding_ = true;
    decoder_->feed(bytes);
}

void Receiver::pause(Pause pause) {
    if (corrupt_bytes_) {
        report(FaultKind::line_error, "a parity, framing or overrun error", *corrupt_bytes_);
        corrupt_bytes_.reset();
    }
    decoding_ = true;
    decoder_->pause(pause);
    after_decoding();
}

void Receiver::after_decoding() {
    while (next_reading_) {
        const auto unread =
            static_cast<std::size_t>(std::min<std::uint64_t>(fed_ - decided_, undecided_.size()));
        const Bytes rest(undecided_.end() - static_cast<std::ptrdiff_t>(unread), undecided_.end());
        reading_ = *std::exchange(next_reading_, std::nullopt);
        restart();
        next_pause_ = Pause::gap;
        decode(rest);
    }
    decoding_ = false;
    const std::size_t pending = std::min(decoder_->pending(), undecided_.size());
    undecided_.erase(undecided_.begin(), undecided_.end() - static_cast<std::ptrdiff_t>(pending));
    // With all bytes in records no pause could matter, so an idle line needs no timer.
    if (decided_ == fed_) next_pause_.reset();
}

void Receiver::restart() {
    decoder_ = reading_.make_decoder(*this);
    undecided_.clear();
    fed_ = decided_ = mark_ = 0;
    next_pause_.reset();
}

Duration Receiver::time_until(Pause pause) const {
    const Duration gap = trickles_ ? std::max(reading_.gap, reading_.trickle_gap) : reading_.gap;
    if (pause == Pause::gap) return gap;
    const Duration end = std::max(gap, reading_.time_out.value_or(Duration::max()));
    return pause == Pause::end ? end : std::clamp(silence_time, gap, end);
}

Deadline Receiver::deadline() const {
    return next_pause_ ? last_byte_ + time_until(*next_pause_) : Deadline{};
}

void Receiver::on_quiet(Instant time) {
    while (is_due(deadline(), time)) {
        const Pause due = *std::exchange(next_pause_, std::nullopt);
        if (due == Pause::gap) next_pause_ = Pause::silence;
        if (due == Pause::silence && reading_.time_out) next_pause_ = Pause::end;
        if (due != Pause::end || !reading_.drops_remains) {
            pause(due);
        } else if (pending() > 0) {
            cut_off("the rest of a record did not arrive in time");
        }
    }
}

void Receiver::mark_corrupt() {
    corrupt_bytes_ = corrupt_bytes_.value_or(0) + decoder_->pending();
    restart();
}

void Receiver::end() {
    pause(Pause::end);
    next_pause_.reset();
}

void Receiver::cut_off(std::string_view reason) {
    // Pause::end would search the remains for records, and could find some in their data.
    if (reading_.framing != Framing::gap || decoder_->pending() == 0) pause(Pause::silence);
    if (decoder_->pending() > 0) {
        report(FaultKind::incomplete, reason, decoder_->pending());
    }
    restart();
}

void Receiver::report(FaultKind kind, std::string_view reason, std::size_t length) {
    sink_.on_damage({.kind = kind, .reason = reason, .start = {}, .length = length});
}

bool Receiver::is_current(const Record& record) {
    if (!next_reading_) decided_ = record.offset + record.bytes.size();
    return !next_reading_;
}

void Receiver::on_frame(const FrameEvent& event) {
    if (is_current(event.record)) sink_.on_frame(event);
}

void Receiver::on_packet(const Record& record) {
    if (is_current(record)) sink_.on_packet(record);
}

void Receiver::on_damage(const Damage& damage) {
    if (!next_reading_) sink_.on_damage(damage);
}

}  // namespace canfdcom
