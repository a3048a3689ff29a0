#include "codec/detect/identify.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "codec/detect/hidden_check.hpp"
#include "codec/info_byte.hpp"

namespace canfdcom {
namespace {

using Proof = Detection::Proof;

/// What one mode makes of the samples.
class Trial final : public DecoderSink {
public:
    Trial(const Conversion& tried, std::span<const Sample> samples) : conversion(tried) {
        for (const Sample& sample : samples) {
            ends.push_back(0);
            // Towards CAN, transparent bytes are bare payload and prove nothing.
            if (wire_of(conversion, sample.flow).framing == Framing::gap) continue;
            sample_ = &sample;
            total_ += sample.bytes.size();
            const auto decoder = make_decoder(conversion, sample.flow, *this);
            sample.replay(*decoder, is_modbus());
            decoder->pause(Pause::end);
            is_out_of_step_ |= proof() == Proof::headers && pauses_at_one_place(sample);
            record_ends_.clear();
        }
    }

    /// `is_expected`: the user has said enough to make this mode likely.
    bool fits(bool is_expected) const {
        if (records == 0 || bits <= 0 || is_out_of_step_) return false;
        const bool exact = explained_ == total_;
        if (proof() == Proof::delimiters) {
            // Any two bytes can be head and tail, so one record proves little.
            if (is_expected) return 2 * explained_ >= total_;
            return (exact && records >= 3) || (records >= 6 && explains_most());
        }
        if (conversion.mode->has_marks()) {
            if (is_modbus() && records == 1) return exact;
            return 2 * explained_ >= total_ || (records >= 8 && 2 * slips_ <= records);
        }
        // A short record is too easily found in any bytes.
        if (exact && (records >= 3 || explained_ >= 11 * records) &&
            bits >= bits_of_info_and_extended_id)
            return true;
        return records >= 6 && bits >= 40 && explains_most();
    }

    bool starts_at_first_byte() const { return !lost_start_; }

    bool has_frames_of_one_length() const {
        return std::ranges::adjacent_find(frames, std::not_equal_to{}, &Frame::length) ==
               frames.end();
    }

    const Detection& detection() const { return *conversion.mode->detection; }
    Proof proof() const { return detection().proof; }

    /// Whether this has fewer damaged places, or as many and explains more of the bytes.
    bool outdoes(const Trial& other) const {
        if (bits <= other.bits || is_modbus()) return false;
        return slips_ < other.slips_ || (slips_ == other.slips_ && explained_ > other.explained_);
    }

    Conversion conversion;
    std::vector<Frame> frames;
    std::vector<std::uint64_t> ends;
    std::size_t records = 0;
    bool starts_like_twin = true;
    int bits = 0;  // roughly, how unlikely the result is by chance

private:
    static constexpr int marked_record = 24;
    static constexpr int slip_cost = 12;

    bool is_modbus() const { return conversion.mode->payload == Mode::Payload::modbus; }
    std::size_t usual_record_size() const {
        return std::max<std::size_t>(conversion.mode->record_size, 13);
    }

    bool explains_most() const {
        return 10 * explained_ >= 7 * (total_ - cut_off_) && 4 * slips_ <= records;
    }

    /// Bare data that repeats often reads as records, but then every pause cuts one at the same
    /// place. Reads that a driver cut fall anywhere.
    bool pauses_at_one_place(const Sample& sample) const {
        constexpr std::size_t enough = 4;
        std::vector<std::uint64_t> places;
        for (const auto& mark : sample.marks) {
            const auto next = std::ranges::upper_bound(record_ends_, mark.position);
            if (next != record_ends_.begin()) places.push_back(mark.position - *(next - 1));
        }
        const auto is_alike = [&](std::uint64_t place) { return place == places[1]; };
        return places.size() > enough && places[1] != 0 &&
               std::all_of(places.begin() + 1, places.end(), is_alike);
    }

    /// Returns false for the further frames of a record that makes several.
    bool count(const Record& record) {
        const std::uint64_t end = record.offset + record.bytes.size();
        if (std::exchange(ends.back(), end) == end) return false;
        record_ends_.push_back(end);
        if (all_zero(record.bytes)) {
            // Zeros are valid in the fixed modes and likely; in transparent they are only valid.
            if (proof() != Proof::headers) total_ -= record.bytes.size();
            return false;
        }
        ++records;
        explained_ += record.bytes.size();
        return true;
    }

    void on_frame(const FrameEvent& event) override {
        frames.push_back(event.frame);
        if (count(event.record)) bits += detection().weigh(event.frame, event.record.bytes);
        starts_like_twin &= event.record.bytes[0] == detection().twin_start;
    }

    void on_packet(const Record& record) override {
        if (detection().packets_are_text) {
            explained_ += record.bytes.size();
        } else if (count(record)) {
            bits += marked_record;  // alike in every mode that has the packet
        }
    }

    void on_damage(const Damage& damage) override {
        const auto length = static_cast<std::size_t>(damage.length);
        const std::uint64_t end = damage.start.offset + length;
        // The capture says that bytes are missing here, so the record that they cut proves nothing.
        const auto cuts_it = [end](const Sample::Mark& mark) {
            return mark.pause == Pause::end && mark.position == end;
        };
        if (damage.start.offset > 0 && length < usual_record_size() &&
            std::ranges::any_of(sample_->marks, cuts_it)) {
            total_ -= length;
            return;
        }
        lost_start_ |= damage.start.offset == 0;
        const bool at_edge = damage.start.offset == 0 || end == sample_->bytes.size();
        if (at_edge) {
            cut_off_ += std::min(length, usual_record_size());
            return;
        }
        ++slips_;
        if (!conversion.mode->has_marks()) bits -= slip_cost;
    }

    const Sample* sample_ = nullptr;          // the one at hand
    std::vector<std::uint64_t> record_ends_;  // in that sample
    bool is_out_of_step_ = false;
    bool lost_start_ = false;
    std::size_t total_ = 0;
    std::size_t explained_ = 0;
    std::size_t cut_off_ = 0;
    std::size_t slips_ = 0;
};

/// Drops the twin of a mode if nothing but damage sets it apart, and returns it.
std::optional<Conversion> drop_twin(std::vector<Trial>& trials) {
    for (const Trial& trial : trials) {
        const auto twin = std::ranges::find(trials, trial.detection().twin, [](const Trial& other) {
            return other.conversion.mode;
        });
        if (twin == trials.end() || !trial.starts_like_twin || twin->outdoes(trial)) continue;
        Conversion dropped = twin->conversion;
        trials.erase(twin);
        return dropped;
    }
    return std::nullopt;
}

/// Frames of another mode that all end in the same two bytes can pass for delimited ones, out of
/// step.
void drop_false_delimiters(std::vector<Trial>& trials) {
    const auto is_in_step = [](const Trial& trial) { return trial.starts_at_first_byte(); };
    if (std::ranges::none_of(trials, is_in_step)) return;
    std::erase_if(trials, [&](const Trial& trial) {
        return trial.proof() == Proof::delimiters && !is_in_step(trial) &&
               trial.has_frames_of_one_length();
    });
}

/// The settings with which a mode is tried: none if its bytes cannot reveal it.
std::vector<Conversion> guesses_for(const Mode& mode, std::span<const Sample> samples,
                                    Conversion base) {
    if (!mode.detection) return {};
    base.mode = &mode;
    base.with_info = base.with_id = false;
    return mode.detection->guess ? mode.detection->guess(samples, base) : std::vector{base};
}

}  // namespace

void Sample::mark(Pause pause) {
    if (marks.empty() || marks.back().position != bytes.size())
        marks.push_back({bytes.size(), pause});
    marks.back().pause = std::max(marks.back().pause, pause);
}

void Sample::replay(Decoder& decoder, bool with_gaps) const {
    std::size_t done = 0;
    for (const auto& [position, pause] : marks) {
        decoder.feed(ByteView{bytes}.subspan(done, position - done));
        if (with_gaps || pause != Pause::gap) decoder.pause(pause);
        done = position;
    }
    decoder.feed(ByteView{bytes}.subspan(done));
}

Identification identify(std::span<const Sample> samples, Conversion base, const Modes& modes) {
    // A caller that has a head and a tail asks because they do not fit, so they are ignored.
    if (base.mode != nullptr && base.mode->has_key("head") && base.head && base.tail)
        base.head = base.tail = std::nullopt;
    std::vector<Trial> trials;
    for (const Mode* mode : modes) {
        for (const Conversion& conversion : guesses_for(*mode, samples, base)) {
            Trial trial(conversion, samples);
            if (trial.fits(modes.size() == 1 || (base.head && base.tail)))
                trials.push_back(std::move(trial));
        }
    }
    const auto likeliest = std::ranges::max_element(trials, {}, &Trial::bits);
    const auto has_check = [&](const Trial& trial) {
        return modes.size() > 1 && ends_data_in_check(samples, trial.conversion);
    };
    // A mode that explains less of those records fits them by chance.
    if (likeliest != trials.end() && has_check(*likeliest))
        return {.but_for_check = likeliest->conversion};
    std::erase_if(trials, has_check);
    if (trials.empty()) return {};
    drop_false_delimiters(trials);
    const std::optional<Conversion> twin = drop_twin(trials);
    std::ranges::stable_sort(trials, std::greater{}, &Trial::bits);

    const Trial& best = trials.front();
    Identification result{{best.conversion},
                          best.records,
                          twin && twin->mode == best.detection().twin ? twin : std::nullopt,
                          best.ends,
                          !best.frames.empty()};
    for (const Trial& rival : std::span{trials}.subspan(1)) {
        if (4 * rival.bits >= 3 * best.bits && rival.frames != best.frames &&
            !best.outdoes(rival)) {
            result.candidates.push_back(rival.conversion);
        }
    }
    return result;
}

}  // namespace canfdcom
