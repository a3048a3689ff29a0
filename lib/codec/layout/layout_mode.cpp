#include "codec/layout/layout_mode.hpp"

#include "base/format.hpp"
#include "codec/layout/line_codec.hpp"
#include "codec/layout/record_decoder.hpp"
#include "codec/mode_encoder.hpp"

namespace canfdcom::layout {
namespace {

/// The codec of one flow: one of the two.
struct Codec {
    std::shared_ptr<const RecordCodec> records;
    std::shared_ptr<const LineCodec> lines;

    Codec(const Layout& layout, Flow flow) {
        const Format& format = layout.format(flow);
        if (format.lines.empty()) {
            records = std::make_shared<RecordCodec>(format, layout.extended);
        } else {
            lines = std::make_shared<LineCodec>(format, layout.line_end);
        }
    }

    bool carries_fd() const { return records ? records->carries_fd() : lines->carries_fd(); }
};

class LayoutEncoder final : public ModeEncoder {
public:
    LayoutEncoder(const Conversion& conversion, Flow flow, SerialSink& sink, Codec codec,
                  bool is_barred)
        : ModeEncoder(conversion, flow, sink), codec_(std::move(codec)), is_barred_(is_barred) {}

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (is_barred_) {
            refuse(tag, conversion().mode->name +
                            " says receive-only, so no frame is encoded towards CAN");
        } else if (codec_.records) {
            encode_record(*codec_.records, frame, tag);
        } else {
            encode_line(*codec_.lines, frame, tag);
        }
    }

private:
    void encode_record(const RecordCodec& codec, const Frame& frame, std::uint64_t tag) {
        if (const std::string_view what = codec.refusal_of(frame); !what.empty())
            return decline(tag, what);
        const ByteView record = codec.write(frame, {}, record_);
        if (codec.is_skipped(record))
            return decline(tag, "this frame, whose record would be skipped");
        send(record);
    }

    void encode_line(const LineCodec& codec, const Frame& frame, std::uint64_t tag) {
        const ByteView line = codec.write(
            frame, flow() == Flow::to_can ? Direction::sent : Direction::received, line_);
        if (!line.empty()) return send(line);
        decline(tag, fmt::format("this {} {} frame", describe_type(frame),
                                 frame.remote ? "remote" : "data"));
    }

    void decline(std::uint64_t tag, std::string_view what) {
        refuse(tag, fmt::format("{} cannot carry {}", conversion().mode->name, what));
    }

    Codec codec_;
    bool is_barred_;
    RecordCodec::Buffer record_{};
    LineCodec::Buffer line_{};
};

/// Records without marks are valid in too many bytes to be detected.
std::optional<Detection> detection_of(const Codec& codec) {
    if (codec.lines) return Detection{.weigh = bits_per_byte(4), .packets_are_text = true};
    const auto marked_bits = static_cast<int>(codec.records->marked_bits());
    constexpr int bits_of_a_valid_header = 8;
    if (marked_bits == 0) return std::nullopt;
    return Detection{.weigh = always(marked_bits + bits_of_a_valid_header),
                     .packets_are_text = true};
}

}  // namespace

Mode mode_of(std::string name, const Layout& layout) {
    const Codec from_can(layout, Flow::from_can);
    const Codec to_can = layout.to_can ? Codec(layout, Flow::to_can) : from_can;
    const auto codec_of = [from_can, to_can](Flow flow) {
        return flow == Flow::to_can ? to_can : from_can;
    };
    return {
        .name = std::move(name),
        .fd = from_can.carries_fd() || to_can.carries_fd() ? Mode::Fd::if_set : Mode::Fd::never,
        .is_text = from_can.lines && to_can.lines,
        .make_decoder =
            [codec_of](const Conversion& conversion, Flow flow, DecoderSink& sink) {
                const Codec codec = codec_of(flow);
                return codec.records ? make_record_decoder(codec.records, conversion.role, sink)
                                     : make_line_decoder(codec.lines, conversion.role, flow, sink);
            },
        .make_encoder =
            [codec_of, is_receive_only = layout.is_receive_only](const Conversion& conversion,
                                                                 Flow flow, SerialSink& sink) {
                return std::make_unique<LayoutEncoder>(conversion, flow, sink, codec_of(flow),
                                                       is_receive_only && flow == Flow::to_can);
            },
        .explain =
            [codec_of](const Conversion& /*conversion*/, Flow flow, ByteView record) {
                const Codec codec = codec_of(flow);
                return codec.records ? codec.records->explain(record)
                                     : codec.lines->explain(record);
            },
        .make_whole =
            [extended = layout.extended](Frame& frame) {
                frame.extended = extended.value_or(frame.extended);
                if (frame.extended) frame.id = max_standard_id + 1;
            },
        .detection = detection_of(from_can),
    };
}

Mode built_in_mode(std::string name, std::string_view remark, const Layout& layout) {
    Mode mode = mode_of(std::move(name), layout);
    mode.as_layout = [remark, layout](const Conversion& /*conversion*/) {
        return std::string(remark) + to_toml(layout);
    };
    return mode;
}

}  // namespace canfdcom::layout
