// Any bytes go to the mode detector, which also looks for a head and a tail.

#include <algorithm>
#include <utility>

#include "codec/detect/detector.hpp"
#include "frame_promises.hpp"

namespace canfdcom {
namespace {

class Transcript final : ModeDetector::Listener, DecoderSink {
public:
    std::string of(ByteView bytes, std::size_t read_size) {
        ModeDetector detector({}, all_modes(), *this);
        const auto decoder = detector.make_decoder(Flow::from_can, *this);
        for (; !bytes.empty(); bytes = bytes.subspan(std::min(read_size, bytes.size())))
            decoder->feed(bytes.first(std::min(read_size, bytes.size())));
        detector.finish();
        decoder->pause(Pause::end);
        require(decoder->pending() == 0, "the end decides every byte");
        return std::exchange(text_, {});
    }

private:
    void on_detected(const Conversion& conversion, bool /*provisional*/) override {
        text_ += flags_for(conversion);
    }
    void on_undetected(const Message& reason) override { text_ += reason.text; }
    void on_damage(const Damage& damage) override { text_ += describe(damage).text; }

    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        text_ += to_string(event.frame);
    }

    std::string text_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size == 0) return 0;
    Transcript transcript;
    require(transcript.of({data, size}, size) == transcript.of({data, size}, 1 + size % 7),
            "how the bytes are cut into reads changes nothing");
    return 0;
}
