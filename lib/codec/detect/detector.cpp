#include "codec/detect/detector.hpp"

#include <algorithm>
#include <utility>

namespace canfdcom {
namespace {

/// Attempts come at fixed sizes, so that the outcome does not depend on the reads.
constexpr std::size_t first_attempt = 2048;

}  // namespace

/// One direction: it either holds bytes or passes them to the chosen decoder.
class ModeDetector::Lane final : public Decoder, DecoderSink {
public:
    Lane(ModeDetector& detector, Flow flow, DecoderSink& sink)
        : held{flow}, detector_(detector), sink_(sink) {}

    void feed(ByteView bytes) override {
        while (!bytes.empty()) {
            const std::size_t size = decoder_ ? pass(bytes) : hold(bytes);
            bytes = bytes.subspan(size);
        }
    }

    void pause(Pause pause) override {
        const bool is_host = detector_.base_.role == Role::host;
        if (decoder_) {
            if (takes_gaps_ || pause != Pause::gap) decoder_->pause(pause);
            return;
        }
        held.mark(pause);
        // Trying after every read of endless noise would take all our time.
        if (is_host && (pause != Pause::gap || held.bytes.size() < first_attempt)) {
            detector_.decide(pause == Pause::gap ? Urgency::patient : Urgency::hurried);
        }
    }

    std::size_t pending() const override {
        return decoder_ ? decoder_->pending() : held.bytes.size();
    }

    /// `records_end`: where the last whole record of the held bytes ends.
    void start(const Conversion& conversion, std::size_t records_end) {
        if (decoder_) return;
        decoder_ = canfdcom::make_decoder(conversion, held.flow, *this);
        takes_gaps_ = conversion.role == Role::host ||
                      wire_of(conversion, held.flow).framing != Framing::content;
        provisional_ = detector_.provisional_;
        decoder_start_ = fed_ - held.bytes.size();
        next_record_ = decoder_start_ + records_end;
        const Sample sample = std::exchange(held, {held.flow});
        if (!provisional_ || records_end == sample.bytes.size()) {
            sample.replay(*decoder_, takes_gaps_);
            return;
        }
        // The rest is a partial record, which may be the one that tells the twins apart.
        const ByteView bytes = sample.bytes;
        decoder_->feed(bytes.first(records_end));
        fed_ = next_record_;
        const ByteView rest = bytes.subspan(records_end + pass(bytes.subspan(records_end)));
        append(held.bytes, rest);
        fed_ += rest.size();
    }

    void drop_held() {
        if (held.bytes.empty()) return;
        sink_.on_damage({.reason = "no mode fits them",
                         .start = {fed_ - held.bytes.size(), {}},
                         .length = held.bytes.size()});
        held = {held.flow};
    }

    Sample held;

private:
    std::size_t hold(ByteView bytes) {
        const std::size_t size =
            std::min(bytes.size(), detector_.next_attempt_ - detector_.held_bytes());
        append(held.bytes, bytes.first(size));
        fed_ += size;
        if (detector_.chosen_ && !detector_.provisional_) {
            start(*detector_.chosen_, 0);
        } else if (detector_.held_bytes() == detector_.next_attempt_) {
            const bool full = detector_.next_attempt_ >= most_held_bytes;
            detector_.next_attempt_ = full ? first_attempt : 2 * detector_.next_attempt_;
            detector_.decide(full ? Urgency::final : Urgency::patient);
        }
        return size;
    }

    std::size_t pass(ByteView bytes) {
        std::size_t size = bytes.size();
        if (provisional_) {
            const Mode& mode = *detector_.chosen_->mode;
            while (next_record_ - fed_ < size && detector_.provisional_ &&
                   bytes[static_cast<std::size_t>(next_record_ - fed_)] ==
                       mode.detection->twin_start) {
                next_record_ += mode.record_size;
            }
            size = static_cast<std::size_t>(std::min<std::uint64_t>(size, next_record_ - fed_));
        }
        decoder_->feed(bytes.first(size));
        fed_ += size;
        if (size < bytes.size()) {
            decoder_->pause(Pause::end);
            decoder_.reset();
        }
        return size;
    }

    Record shifted(Record record) const {
        record.offset += decoder_start_;
        return record;
    }

    void on_frame(const FrameEvent& event) override { sink_.on_frame(event); }
    void on_batch(std::span<FrameEvent> events) override {
        for (FrameEvent& event : decoder_start_ > 0 ? events : events.first(0))
            event.record.offset += decoder_start_;
        sink_.on_batch(events);
    }
    void on_packet(const Record& record) override { sink_.on_packet(shifted(record)); }
    void on_damage(const Damage& damage) override {
        Damage moved = damage;
        moved.start = shifted(damage.start);
        sink_.on_damage(moved);
    }
    void on_doubt(const Record& record, std::string_view reason) override {
        sink_.on_doubt(shifted(record), reason);
    }

    ModeDetector& detector_;
    DecoderSink& sink_;
    std::unique_ptr<Decoder> decoder_;
    bool takes_gaps_ = false;
    bool provisional_ = false;
    std::uint64_t fed_ = 0;
    std::uint64_t decoder_start_ = 0;
    std::uint64_t next_record_ = 0;
};

ModeDetector::ModeDetector(const Conversion& base, Modes modes, Listener& listener)
    : base_(base), modes_(std::move(modes)), listener_(listener), next_attempt_(first_attempt) {}

std::unique_ptr<Decoder> ModeDetector::make_decoder(Flow flow, DecoderSink& sink) {
    auto lane = std::make_unique<Lane>(*this, flow, sink);
    lanes_.push_back(lane.get());
    return lane;
}

void ModeDetector::hurry() {
    decide(Urgency::hurried);
}

void ModeDetector::finish() {
    // A provisional choice may hand a partial record back.
    while (held_bytes() > 0) decide(Urgency::final);
}

std::size_t ModeDetector::held_bytes() const {
    std::size_t size = 0;
    for (const Lane* lane : lanes_) size += lane->held.bytes.size();
    return size;
}

void ModeDetector::decide(Urgency urgency) {
    if (held_bytes() == 0) return;
    // Each attempt reads all that is held, so one at every pause would take quadratic time.
    const bool is_soon =
        held_bytes() >= last_attempt_ && held_bytes() < last_attempt_ + last_attempt_ / 8;
    if (urgency == Urgency::hurried && last_attempt_ > first_attempt && is_soon) return;
    if (urgency == Urgency::hurried) last_attempt_ = held_bytes();
    std::vector<Sample> samples;
    samples.reserve(lanes_.size());
    for (const Lane* lane : lanes_) samples.push_back(lane->held);
    Identification result = identify(samples, base_, modes_);

    if (result.is_certain()) {
        const std::size_t enough = result.candidates[0].mode->has_marks() ? 3 : 20;
        const bool suffices = urgency == Urgency::hurried || result.records >= enough;
        if (urgency == Urgency::final || (result.has_frames && suffices)) adopt(result);
    } else if (urgency == Urgency::final && provisional_) {
        // Damage, then, rather than a frame that tells the twins apart.
        adopt({.candidates = {*chosen_}, .ends = std::vector<std::uint64_t>(lanes_.size())});
    } else if (urgency == Urgency::final ||
               (result.candidates.size() > 1 && result.records >= 20)) {
        listener_.on_undetected(explain_failure(result, samples, modes_));
        for (Lane* lane : lanes_) lane->drop_held();
        next_attempt_ = first_attempt;
    }
}

void ModeDetector::adopt(const Identification& result) {
    const Conversion conversion = result.candidates[0];
    const bool is_news = !chosen_ || (!result.twin && result.records > 0);
    chosen_ = conversion;
    provisional_ = result.twin.has_value();
    if (is_news) listener_.on_detected(conversion, provisional_);
    for (std::size_t i = 0; i < lanes_.size(); ++i)
        lanes_[i]->start(conversion, static_cast<std::size_t>(result.ends[i]));
    next_attempt_ = first_attempt;
    while (next_attempt_ <= held_bytes()) next_attempt_ *= 2;
}

}  // namespace canfdcom
