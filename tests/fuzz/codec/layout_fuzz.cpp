// A layout file, a zero byte, a byte that chooses the role and the flow, and serial bytes. The file
// is refused with its lines, or makes a codec that keeps every promise of a mode.

#include "codec/layout/layout_mode.hpp"
#include "settings/layout/layout_file.hpp"
#include "transcript.hpp"

namespace canfdcom {
namespace {

/// Encodes each frame that was read, and reads it back.
class RoundTrip final : public DecoderSink, SerialSink {
public:
    RoundTrip(const Conversion& conversion, Flow flow) : conversion_(conversion), flow_(flow) {}

private:
    struct Collector final : DecoderSink {
        void on_frame(const FrameEvent& event) override { frames.push_back(event.frame); }
        void on_damage(const Damage& /*damage*/) override {
            require(false, "its own bytes are whole");
        }
        std::vector<Frame> frames;
    };

    void on_frame(const FrameEvent& event) override {
        frame_ = event.frame;
        make_encoder(conversion_, flow_, *this)->encode(frame_, 0);
    }

    void on_serial_frame(ByteView bytes) override {
        Collector collector;
        const auto decoder = make_decoder({conversion_.mode}, flow_, collector);
        decoder->feed(bytes);
        decoder->pause(Pause::end);
        require(collector.frames == std::vector{frame_},
                "a frame that is not refused is read back");
    }

    void on_damage(const Damage& /*damage*/) override {}
    void on_refusal(const Refusal& /*refusal*/) override {}

    Conversion conversion_;
    Flow flow_;
    Frame frame_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    const ByteView input{data, size};
    const ByteView file = input.first(std::min(as_text(input).find('\0'), size));
    Problems faults;
    const std::optional<layout::Layout> layout = layout::read_layout("file", file, faults);
    require(layout.has_value() == faults.empty(), "a file without a layout has a fault");
    for (const Problem& fault : faults) require(fault.origin.line > 0, "a fault has a line");
    if (!layout) return 0;
    const std::string text = to_toml(*layout);
    const std::optional<layout::Layout> again =
        layout::read_layout("again", as_bytes(text), faults);
    require(again && to_toml(*again) == text, "a printed layout is read back");
    if (size < file.size() + 2) return 0;

    const Byte choice = input[file.size() + 1];
    const ByteView bytes = input.subspan(file.size() + 2);
    const Mode mode = mode_of("file", *layout);
    const Conversion conversion{.mode = &mode, .role = static_cast<Role>(choice % 3)};
    const Flow flow = (choice & 4) != 0 ? Flow::to_can : Flow::from_can;
    Transcript transcript(conversion, flow);
    require(transcript.of(bytes, size) == transcript.of(bytes, 1 + (choice >> 3)),
            "how the bytes are cut into reads changes nothing");
    RoundTrip round_trip(conversion, flow);
    make_decoder(conversion, flow, round_trip)->feed(bytes);
    return 0;
}
