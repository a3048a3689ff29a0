#pragma once

#include <cstring>
#include <optional>

#include "codec/buffered_decoder.hpp"

namespace canfdcom {

/// What a format finds at the start of some bytes.
struct Probe {
    enum class Verdict { frame, packet, partial, invalid };

    Verdict verdict = Verdict::partial;
    std::size_t size = 0;
    Flaw flaw{};  // a frame may have one too, which is then only a doubt

    static Probe frame(std::size_t size) { return {Verdict::frame, size}; }
    static Probe packet(std::size_t size) { return {Verdict::packet, size}; }
    static Probe partial() { return {}; }
    static Probe invalid(const Flaw& flaw) { return {Verdict::invalid, 0, flaw}; }

    bool is_record() const { return size > 0; }
};

/// Takes the data of a frame, whose length is set, from the start of `bytes`.
inline void read_classic_data(ByteView bytes, Frame& frame) {
    // A copy of constant size is several times as fast.
    if (bytes.size() >= max_classic_length) {
        std::memcpy(frame.data.data(), bytes.data(), max_classic_length);
    } else {
        frame.set_payload(bytes.first(frame.length));
    }
}

/// The defaults for a RecordScanner's Format. A format derives from it, and redeclares what
/// differs.
struct RecordFormat {
    /// How many valid records must follow the first one, and the first after damage.
    static constexpr int witnesses = 0;

    /// The pause after which probe() no longer waits to see what follows a record.
    static constexpr Pause decides_at = Pause::silence;

    /// Whether stray bytes may be the end of the frame before, pushed out by bytes that it gained.
    static bool implicates_previous(Byte /*first_skipped*/) { return false; }

    /// Whether a valid record is as converters mostly write it. Only such a one is a witness.
    static bool is_typical(const Frame& /*frame*/, ByteView /*record*/) { return true; }

    /// Gives the event the time and the bus that a record has.
    static void stamp(ByteView /*record*/, FrameEvent& /*event*/) {}

    /// A shortcut for the bulk of a stream: the size of a sound frame, or 0 to leave it to probe().
    static std::size_t read_quickly(ByteView /*bytes*/, Frame& /*frame*/) { return 0; }
};

/// Decodes records that state their own length, and slides over damage a byte at a time.
///
/// Format is a RecordFormat, and provides:
///   Format(const Conversion&), unless the scanner is given one
///   Probe probe(ByteView bytes, bool last, Frame& frame) const
///       `bytes` is not empty; `last` means that no more are to be waited for
template <typename Format>
class RecordScanner final : public BufferedDecoder {
public:
    RecordScanner(const Conversion& conversion, Flow /*flow*/, DecoderSink& sink)
        : BufferedDecoder(sink), format_(conversion) {}

    RecordScanner(Format format, DecoderSink& sink)
        : BufferedDecoder(sink), format_(std::move(format)) {}

private:
    void scan(std::optional<Pause> pause) override {
        const bool last = pause >= Format::decides_at;
        const auto read_plain = [this, last](ByteView bytes,
                                             Frame& frame) __attribute__((always_inline)) {
            if (const std::size_t size = format_.read_quickly(bytes, frame)) return size;
            const Probe probe = format_.probe(bytes, last, frame);
            return probe.verdict == Probe::Verdict::frame && probe.flaw.reason.empty() ? probe.size
                                                                                       : 0;
        };
        while (true) {
            if (aligned_) emit_run(read_plain, format_);
            if (pending() == 0) break;
            Probe probe = format_.probe(rest(), last, next_frame());
            if (Format::witnesses > 0 && !aligned_ && probe.is_record()) {
                probe = confirm(probe, last);
            }
            if (probe.is_record()) {
                accept(probe);
            } else if (probe.verdict == Probe::Verdict::invalid) {
                reject(probe.flaw);
            } else if (pause == Pause::end || (pause == Pause::silence && hides_a_final_record())) {
                reject(cut_short);
            } else {
                break;
            }
        }
        if (pause == Pause::end) aligned_ = false;
    }

    void accept(const Probe& probe) {
        const Record record = take(probe.size);
        aligned_ = true;
        if (probe.verdict == Probe::Verdict::frame) {
            if (!probe.flaw.reason.empty()) sink().on_doubt(record, probe.flaw.reason);
            emit(record, format_);
        } else {
            sink().on_packet(record);
        }
    }

    void reject(const Flaw& flaw) {
        const bool slipped = aligned_ && flaw.kind != FaultKind::incomplete;
        skip(1, flaw, slipped && format_.implicates_previous(rest()[0]));
        aligned_ = false;
    }

    /// Returns `first` if enough valid records follow it.
    Probe confirm(const Probe& first, bool last) {
        static constexpr Flaw unconfirmed = {"no valid record follows this one"};
        // Zeros are valid records, and far more often the tail of a damaged one.
        if (skipping() && all_zero(rest().first(first.size))) return Probe::invalid(unconfirmed);
        // Some converters write no typical records, so the search soon settles for any.
        constexpr std::size_t longest_search = 256;
        const bool is_choosy = skipping() && skipped() < longest_search;
        const auto is_odd = [&](const Probe& probe, const Frame& frame, ByteView start) {
            return is_choosy && probe.verdict == Probe::Verdict::frame &&
                   !format_.is_typical(frame, start.first(probe.size));
        };
        if (is_odd(first, next_frame(), rest())) return Probe::invalid(unconfirmed);
        ByteView bytes = rest().subspan(first.size);
        Frame unused;
        for (int seen = 0; seen < Format::witnesses; ++seen) {
            if (bytes.empty()) return last ? first : Probe::partial();
            const Probe next = format_.probe(bytes, last, unused);
            if (next.verdict == Probe::Verdict::invalid || is_odd(next, unused, bytes))
                return Probe::invalid(unconfirmed);
            if (!next.is_record() && !last) return next;
            if (!next.is_record())
                return seen == 0 && skipping() ? Probe::invalid(unconfirmed) : first;
            bytes = bytes.subspan(next.size);
        }
        return first;
    }

    /// Noise that looks like the start of a long record must not hold back a short one after it.
    bool hides_a_final_record() const {
        if (Format::witnesses > 0) return false;  // such a format finds records in anything
        Frame unused;
        for (ByteView bytes = rest().subspan(1); !bytes.empty(); bytes = bytes.subspan(1)) {
            if (format_.probe(bytes, true, unused).size == bytes.size()) return true;
        }
        return false;
    }

    Format format_;
    bool aligned_ = false;
};

}  // namespace canfdcom
