// A packet capture. How it is cut into blocks must change nothing.

#include <algorithm>
#include <string>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "capture/container.hpp"
#include "codec/detect/identify.hpp"
#include "frame_promises.hpp"

namespace canfdcom {
namespace {

class Transcript final : CaptureSink, LogSink {
public:
    Transcript(ByteView capture, std::size_t block_size) {
        CaptureOptions options;
        if (capture.size() % 5 == 0) options.port = "8881";
        if (capture.size() % 3 != 0) {
            options.count_records = [](std::span<const Sample> samples) {
                return static_cast<std::size_t>(std::ranges::count(samples[0].bytes, 0xAA));
            };
        }
        try {
            const auto reader = make_packet_reader(options, *this);
            for (std::size_t at = 0; at < capture.size(); at += block_size)
                reader->feed(capture.subspan(at, std::min(block_size, capture.size() - at)));
            reader->finish();
        } catch (const UsageError& error) {
            text += error.what();
        }
    }

    std::string text;

private:
    LogSink& frames() override { return *this; }

    void on_chunk(const Chunk& chunk) override {
        require(chunk.passage.direction != Direction::unknown, "a packet has a direction");
        text += fmt::format("{} {}\n", chunk.line, to_hex(chunk.bytes));
    }

    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        text += fmt::format("{} {}\n", event.line, to_string(event.frame));
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t line) override {
        require(!reason.text.empty(), "a fault has a reason");
        text += fmt::format("{} {}\n", line, reason.text);
    }

    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                  Direction /*direction*/) override {
        on_fault(kind, reason, line);
    }

    void on_note(const Message& note, std::uint64_t /*line*/) override { text += note.text; }
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    require(Transcript({data, size}, size).text == Transcript({data, size}, 13).text,
            "the blocks change nothing");
    return 0;
}
