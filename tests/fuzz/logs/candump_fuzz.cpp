// One byte chooses the mode and flow; the rest is a CAN log of any format, for canfdcom-encode.

#include "base/error.hpp"
#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "frame_promises.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom {
namespace {

class Pipeline final : public LogSink, SerialSink {
public:
    Pipeline(const Conversion& conversion, Flow flow)
        : encoder_(make_encoder(conversion, flow, *this)) {}

    void finish() { encoder_->finish(); }

private:
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        encoder_->encode(event.frame, event.line);
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line) override {
        require(!reason.text.empty() && line > 0, "a fault has a reason and a line");
    }

    void on_note(const Message& /*text*/, std::uint64_t /*line*/) override {}

    void on_serial_frame(ByteView bytes) override {
        require(!bytes.empty(), "a serial frame has bytes");
    }

    void on_refusal(const Refusal& refusal) override {
        require(!refusal.reason.text.empty() && refusal.tag > 0,
                "a refusal has a reason and a line");
    }

    std::unique_ptr<Encoder> encoder_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size == 0) return 0;
    const ByteView input{data, size};
    const Mode* mode = all_modes()[(input[0] & 15) % all_modes().size()];
    if (mode == &modes::modbus_slave) return 0;
    Pipeline pipeline({.mode = mode,
                       .extended = (input[0] & 16) != 0,
                       .fd = (input[0] & 32) != 0 && mode->carries_fd(),
                       .with_info = (input[0] & 64) != 0,
                       .head = 0x40,
                       .tail = 0x1A},
                      (input[0] & 128) != 0 ? Flow::from_can : Flow::to_can);
    try {
        CanLogReader reader(pipeline);
        if (size > 1) reader.feed(input.subspan(1));
        reader.finish();
    } catch (const UsageError&) {
        return 0;
    }
    pipeline.finish();
    return 0;
}
