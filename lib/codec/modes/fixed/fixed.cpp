// fixed13 and fixed69: records of one size, back to back.

#include "codec/mode_encoder.hpp"
#include "codec/modes/fixed/aligning_decoder.hpp"
#include "codec/modes/fixed/fixed_record.hpp"

namespace canfdcom {
namespace {

/// What the converters do: skip an invalid record whole, and never look for the alignment.
class BlindDecoder final : public BufferedDecoder {
public:
    BlindDecoder(const Conversion& conversion, DecoderSink& sink)
        : BufferedDecoder(sink), layout_(conversion) {}

private:
    void scan(std::optional<Pause> pause) override {
        while (pending() >= layout_.size()) {
            if (const auto flaw = layout_.read_header(rest(), frame_)) {
                skip(layout_.size(), *flaw);
                report_skipped();
                continue;
            }
            Record record = take(layout_.size());
            record.self_receive = layout_.asks_self_receive(record.bytes);
            layout_.read_data(record.bytes, frame_);
            emit(frame_, record);
        }
        if (pause == Pause::end && pending() > 0) skip(pending(), cut_short);
    }

    FixedLayout layout_;
    Frame frame_;
};

std::unique_ptr<Decoder> make_fixed_decoder(const Conversion& conversion, Flow /*flow*/,
                                            DecoderSink& sink) {
    if (conversion.role == Role::converter) return std::make_unique<BlindDecoder>(conversion, sink);
    return make_aligning_decoder(conversion, sink);
}

class FixedEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        const FixedLayout layout(conversion());
        if (!layout.fd() && !require_classic(frame, tag)) return;
        const bool asks_back = conversion().self_receive && flow() == Flow::to_can;
        record_[0] = info_byte(frame) | (asks_back ? info_bit::self_receive : 0);
        store_big_endian(std::span{record_}.subspan<1, 4>(), frame.id);
        // Whole words, since a copy of varying length would be mispredicted.
        const std::size_t length = frame.payload().size();
        for (std::size_t at = 0; at < max_length(layout.fd()); at += 8) {
            std::uint64_t word = 0;
            std::memcpy(&word, &frame.data[at], sizeof word);
            word &= ~FixedLayout::padding_mask(std::clamp(length, at, at + 8) - at);
            std::memcpy(&record_[FixedLayout::header_size + at], &word, sizeof word);
        }
        send({record_.data(), layout.size()});
    }

private:
    std::array<Byte, FixedLayout::header_size + max_fd_length> record_{};
};

Fields explain_fixed(const Conversion& conversion, Flow /*flow*/, ByteView record) {
    if (record.empty()) return {};
    const FixedLayout layout(conversion);
    FieldList fields(record);
    Frame frame;
    const bool valid = read_info_byte(record[0], conversion.dialect, frame).empty();
    fields.add(1, explain_info_byte(record[0], conversion.dialect));
    fields.add_id(4, load_big_endian, frame.extended);
    if (valid && (layout.fd() || !frame.fd)) {
        fields.add(frame.payload().size(), "data");
        fields.add(max_length(layout.fd()) - frame.payload().size(), "padding");
    }
    return fields.take();
}

int weigh(const Frame& frame, ByteView record) {
    const ByteView padding = record.subspan(FixedLayout::header_size + frame.payload().size());
    const int header =
        frame.extended || record[0] == 0 || frame.id == 0 ? bits_of_info_and_extended_id : 24;
    if (!all_zero(padding)) return header / 2;
    return header + 4 * static_cast<int>(std::min<std::size_t>(padding.size(), 16));
}

constexpr const char* layout_text = R"(# The frames of the mode fixed13.
format = 1
record = [
  { size = 1, extended = 7, remote = 6, length = "3-0" },
  { size = 4, id = "all" },
  { data = 8 },
]
)";

}  // namespace

const Mode modes::fixed13 = {
    .name = "fixed13",
    .fd_counterpart = &modes::fixed69,
    .keys = {"self-receive"},
    .record_size = FixedLayout::classic_size,
    .make_decoder = make_fixed_decoder,
    .make_encoder = construct<FixedEncoder>,
    .explain = explain_fixed,
    // Extended frames of 8 bytes, as all of J1939's are, look the same in transparent.
    .detection = Detection{.proof = Detection::Proof::padding,
                           .weigh = weigh,
                           .twin = &modes::transparent,
                           .twin_start = info_bit::extended | max_classic_length},
    .as_layout = always(layout_text),
};

const Mode modes::fixed69 = {
    .name = "fixed69",
    .fd = Mode::Fd::always,
    .fd_counterpart = &modes::fixed13,
    .record_size = FixedLayout::header_size + max_fd_length,
    .make_decoder = make_fixed_decoder,
    .make_encoder = construct<FixedEncoder>,
    .explain = explain_fixed,
    .detection = Detection{.proof = Detection::Proof::padding, .weigh = weigh},
};

}  // namespace canfdcom
