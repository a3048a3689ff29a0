// A BLF file, perhaps gzipped. How it is cut into blocks must not matter.

#include <algorithm>

#include "base/error.hpp"
#include "frame_promises.hpp"
#include "logs/can_log_reader.hpp"
#include "logs/signatures.hpp"

namespace canfdcom {
namespace {

struct Collector final : LogSink {
    Collector(ByteView log, std::size_t block_size) {
        CanLogReader reader(*this);
        for (std::size_t at = 0; at < log.size(); at += block_size)
            reader.feed(log.subspan(at, std::min(block_size, log.size() - at)));
        reader.finish();
    }

    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        frames.push_back(event.frame);
    }

    void on_fault(FaultKind /*kind*/, const Message& /*reason*/, std::uint64_t /*line*/) override {}
    void on_note(const Message& /*text*/, std::uint64_t /*line*/) override {}

    std::vector<Frame> frames;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
    using namespace canfdcom;
    const ByteView log{data, size};
    const Collector whole(log, size);
    const Collector pieces(log, size % 50 + 1);
    require(!is_blf(log) || whole.frames == pieces.frames, "the blocks do not matter");
    return 0;
} catch (const canfdcom::UsageError&) {
    return 0;
}
