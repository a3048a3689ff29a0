// One byte chooses the mode and flow; the rest is text for canfdcom-encode.

#include "codec/modes.hpp"
#include "frame_promises.hpp"

namespace canfdcom {
namespace {

class Pipeline final : public CandumpReader::Sink, SerialSink {
public:
    Pipeline(const Conversion& conversion, Flow flow)
        : encoder_(make_encoder(conversion, flow, *this)) {}

    void finish() { encoder_->finish(); }

private:
    void on_frame(const Frame& frame, std::optional<Timestamp> /*time*/,
                  std::uint64_t line) override {
        require_valid(frame);
        encoder_->encode(frame, line);
    }

    void on_fault(FaultKind /*kind*/, const std::string& reason, std::uint64_t line) override {
        require(!reason.empty() && line > 0, "a fault has a reason and a line");
    }

    void on_serial_frame(ByteView bytes) override {
        require(!bytes.empty(), "a serial frame has bytes");
    }

    void on_refusal(const Refusal& refusal) override {
        require(!refusal.reason.empty() && refusal.tag > 0, "a refusal has a reason and a line");
    }

    std::unique_ptr<Encoder> encoder_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size == 0) return 0;
    const ByteView input{data, size};
    const auto mode = static_cast<Mode>((input[0] & 15) % mode_names.size());
    if (mode == Mode::modbus_slave) return 0;
    Pipeline pipeline({.mode = mode,
                       .extended = (input[0] & 16) != 0,
                       .fd = (input[0] & 32) != 0 && carries_fd(mode),
                       .with_info = (input[0] & 64) != 0},
                      (input[0] & 128) != 0 ? Flow::from_can : Flow::to_can);
    CandumpReader reader(pipeline);
    if (size > 1) reader.feed(input.subspan(1));
    reader.finish();
    pipeline.finish();
    return 0;
}
