// A CAN log of any format. Each frame in it must survive our writers and readers.

#include <algorithm>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "frame_promises.hpp"
#include "logs/can_log_reader.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {
namespace {

class Collector final : public LogSink {
public:
    Collector(ByteView log, std::size_t block_size, const std::string& channel = {}) {
        CanLogReader reader(*this, {.channel = channel});
        for (std::size_t at = 0; at < log.size(); at += block_size)
            reader.feed(log.subspan(at, std::min(block_size, log.size() - at)));
        reader.finish();
    }

    std::vector<Frame> frames;
    std::vector<Passage> passages;

private:
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        require(event.line > 0, "a frame has a line");
        frames.push_back(event.frame);
        passages.push_back({event.time, event.direction});
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line) override {
        require(!reason.text.empty() && (line > 0 || reason.text.starts_with("the gzip")),
                "a fault has a reason and a line");
    }

    void on_note(const Message& text, std::uint64_t /*line*/) override {
        require(!text.text.empty(), "a note has a text");
    }
};

void check(ByteView log) {
    const Collector read(log, log.size() % 3 == 0 ? 11 : log.size(),
                         log.size() % 7 == 0 ? "1" : "");
    for (const FrameFormat format : {FrameFormat::asc, FrameFormat::csv, FrameFormat::pcapng,
                                     FrameFormat::blf, FrameFormat::json}) {
        StringOutput output;
        const auto writer = make_frame_writer({.format = format}, output);
        for (std::size_t i = 0; i < read.frames.size(); ++i) {
            Passage passage = read.passages[i];
            if (passage.time) *passage.time %= 24h * 365 * 50;  // ASC spans no longer
            writer->on_frame({read.frames[i], passage.direction, passage.time});
        }
        writer->on_end();
        const std::string written = output.take();
        require(Collector(as_bytes(written), 4096).frames == read.frames, "the frames read back");
    }
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        canfdcom::check({data, size});
    } catch (const canfdcom::UsageError&) {
        return 0;
    }
    return 0;
}
