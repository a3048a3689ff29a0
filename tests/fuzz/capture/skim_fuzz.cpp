// The text readers take a shortcut through lines that end in LF. With CR they take none, and must
// find the same.

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "capture/reader.hpp"
#include "frame_promises.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom {
namespace {

class Transcript final : CaptureSink, LogSink {
public:
    std::string of(const std::string& text) {
        try {
            CanLogReader log(*this);
            log.feed(as_bytes(text));
            log.finish();
            CaptureReader bytes({.format = CaptureFormat::hex, .most_repeated_bytes = 1024}, *this);
            bytes.feed(as_bytes(text));
            bytes.finish();
        } catch (const UsageError& error) {
            text_ += error.what();
        }
        return std::exchange(text_, {});
    }

private:
    static std::int64_t count(std::optional<Timestamp> time) { return time ? time->count() : -1; }

    void on_frame(const FrameEvent& event) override {
        text_ += fmt::format("{} {} {}\n", event.line, count(event.time), to_string(event.frame));
    }

    void on_note(const Message& /*text*/, std::uint64_t /*line*/) override {}

    void on_chunk(const Chunk& chunk) override {
        if (!chunk.bytes.empty()) {
            text_ += fmt::format("{} {} {} {} ", chunk.line, count(chunk.passage.time),
                                 abbreviate(chunk.passage.direction), to_hex(chunk.bytes));
        }
        if (chunk.ending != Ending::open) text_ += chunk.ending == Ending::read ? "\n" : "?";
    }

    void on_fault(FaultKind kind, const Message& /*reason*/, std::uint64_t line) override {
        text_ += fmt::format("{} {}\n", line, name_of(kind));
    }

    void on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                  Direction /*direction*/) override {
        on_fault(kind, reason, line);
    }

    std::string text_;
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    // The first line rules out UTF-16, and the last leaves room for the shortcut.
    std::string text = "# a log in one byte a character\n";
    text += as_text({data, size});
    text += std::string(128, '\n');
    std::erase_if(text, [](char c) { return c == '\r' || c == 0; });
    Transcript transcript;
    const std::string skimmed = transcript.of(text);
    std::ranges::replace(text, '\n', '\r');
    require(transcript.of(text) == skimmed, "a shortcut changes nothing");
    return 0;
}
