// A CAN log, given where a capture is expected.

#include "capture/container.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom {
namespace {

class FrameReader final : public ContainerReader {
public:
    FrameReader(const CaptureOptions& options, LogSink& sink) : reader_(sink, options.log) {}

    void feed(ByteView block) override { reader_.feed(block); }
    void finish() override { reader_.finish(); }

private:
    CanLogReader reader_;
};

}  // namespace

std::unique_ptr<ContainerReader> make_frame_reader(const CaptureOptions& options,
                                                   CaptureSink& sink) {
    return std::make_unique<FrameReader>(options, sink.frames());
}

}  // namespace canfdcom
