#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/fault.hpp"
#include "text/frame_writer.hpp"

namespace canfdcom {

enum class CaptureFormat { automatic, bin, hex, words, csv, strace, sigrok };
inline constexpr std::array<std::string_view, 7> capture_format_names = {
    "auto", "bin", "hex", "words", "csv", "strace", "sigrok"};

struct CaptureOptions {
    CaptureFormat format = CaptureFormat::automatic;

    /// The port or file descriptor to read, of a log that holds several.
    std::string port;
};

/// What a capture says about the end of a Chunk.
enum class Ending {
    open,   // more of the same line or read may follow
    read,   // a line or a recorded read ends here
    byte,   // an analyser saw the bytes one by one, so only their times group them
    blind,  // raw bytes and dumps do not show where reads ended
};

/// Serial bytes out of a capture. They are valid during the call that passes them.
struct Chunk {
    ByteView bytes;  // may be empty, if only the ending is news
    Passage passage;
    std::uint64_t line = 0;  // 0 in raw bytes
    Ending ending = Ending::open;
};

class CaptureSink {
public:
    virtual ~CaptureSink() = default;
    virtual void on_chunk(const Chunk& chunk) = 0;

    /// Bytes may be missing from the stream with this heading, or from any if it is unknown.
    virtual void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line,
                          Heading heading) = 0;

    /// The log says that the connection broke, so later bytes do not continue earlier ones.
    virtual void on_break() {}

    /// Something that the user should know, although nothing is lost.
    virtual void on_note(const std::string& /*text*/, std::uint64_t /*line*/) {}
};

}  // namespace canfdcom
