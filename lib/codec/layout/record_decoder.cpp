#include "codec/layout/record_decoder.hpp"

namespace canfdcom::layout {
namespace {

/// Fewer bits of marks and checks are too easily found in data, so further records must agree.
constexpr std::size_t convincing_bits = 16;

/// For records that end in a mark or a check.
template <int Witnesses>
class SealedFormat : public RecordFormat {
public:
    static constexpr int witnesses = Witnesses;

    SealedFormat(std::shared_ptr<const RecordCodec> codec, Role /*role*/)
        : codec_(std::move(codec)) {}

    bool implicates_previous(Byte first_skipped) const {
        return !codec_->has_check() && !codec_->may_start({&first_skipped, 1});
    }

    bool is_typical(const Frame& frame, ByteView record) const {
        return codec_->is_padded_with_zeros(frame, record);
    }

    [[gnu::always_inline]] void stamp(ByteView record, FrameEvent& event) {
        if (has_stamp_) codec_->stamp(record, event, clock_);
    }

    [[gnu::always_inline]] std::size_t read_quickly(ByteView bytes, Frame& frame) const {
        return codec_->read_quickly(bytes, frame);
    }

    Probe probe(ByteView bytes, bool /*last*/, Frame& frame) const {
        return codec_->probe(bytes, frame);
    }

protected:
    std::shared_ptr<const RecordCodec> codec_;

private:
    bool has_stamp_ = codec_->has_stamp();
    WrappingClock clock_;
};

/// For records in which nothing shows that bytes were lost or gained. Only what follows one does.
template <int Witnesses>
class OpenFormat : public SealedFormat<Witnesses> {
public:
    static constexpr Pause decides_at = Pause::gap;

    OpenFormat(std::shared_ptr<const RecordCodec> codec, Role role)
        : SealedFormat<Witnesses>(std::move(codec), role),
          role_(role),
          has_start_mark_(this->codec_->has_start_mark()) {}

    [[gnu::always_inline]] std::size_t read_quickly(ByteView bytes, Frame& frame) const {
        const RecordCodec& codec = *this->codec_;
        const std::size_t size = codec.read_quickly(bytes, frame);
        if (size == 0) return 0;
        const ByteView next = bytes.subspan(size);
        return (has_start_mark_ ? codec.may_start(next) : codec.read_quickly(next, unused_) > 0)
                   ? size
                   : 0;
    }

    Probe probe(ByteView bytes, bool last, Frame& frame) const {
        const Probe record = this->codec_->probe(bytes, frame);
        if (!record.is_record() || role_ == Role::converter) return record;
        const ByteView next = bytes.subspan(record.size);
        if (next.size() < 2 && !last) return Probe::partial();
        if (next.empty() || (has_start_mark_ && this->codec_->may_start(next))) return record;
        return judge_by_next(bytes, record, last);
    }

private:
    Probe judge_by_next(ByteView bytes, const Probe& record, bool last) const {
        const RecordCodec& codec = *this->codec_;
        const Flaw unconfirmed = {
            "no valid record follows this one, so it may have lost or gained bytes"};
        if (!has_start_mark_) {
            const Probe next = codec.probe(bytes.subspan(record.size), unused_);
            if (next.verdict == Probe::Verdict::invalid) return Probe::invalid(unconfirmed);
            return next.is_record() || last ? record : next;
        }
        if (role_ == Role::host) return Probe::invalid(unconfirmed);
        // Stray bytes after a record leave it whole. If it lost some, the next starts inside it.
        for (std::size_t at = 1; at < record.size; ++at) {
            const Probe inner = codec.probe(bytes.subspan(at), unused_);
            if (inner.verdict == Probe::Verdict::partial && !last) return inner;
            if (at + inner.size > record.size) return Probe::invalid(unconfirmed);
        }
        return record;
    }

    Role role_;
    bool has_start_mark_;
    mutable Frame unused_;
};

template <typename Format>
std::unique_ptr<Decoder> scanner_for(std::shared_ptr<const RecordCodec> codec, Role role,
                                     DecoderSink& sink) {
    return std::make_unique<RecordScanner<Format>>(Format(std::move(codec), role), sink);
}

}  // namespace

std::unique_ptr<Decoder> make_record_decoder(std::shared_ptr<const RecordCodec> codec, Role role,
                                             DecoderSink& sink) {
    const bool needs_witnesses = codec->marked_bits() < convincing_bits && role != Role::converter;
    const auto make =
        codec->is_sealed()
            ? (needs_witnesses ? scanner_for<SealedFormat<2>> : scanner_for<SealedFormat<0>>)
            : (needs_witnesses ? scanner_for<OpenFormat<2>> : scanner_for<OpenFormat<0>>);
    return make(std::move(codec), role, sink);
}

}  // namespace canfdcom::layout
