#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "base/error.hpp"
#include "codec/conversion.hpp"
#include "logs/log_options.hpp"
#include "logs/log_sink.hpp"

namespace canfdcom {

enum class CaptureFormat { automatic, bin, hex, words, csv, strace, sigrok, dec, pcap };
inline constexpr std::array<std::string_view, 9> capture_format_names = {
    "auto", "bin", "hex", "words", "csv", "strace", "sigrok", "dec", "pcap"};

struct Sample;

struct CaptureOptions {
    CaptureFormat format = CaptureFormat::automatic;

    /// The port, file descriptor, USB device or connection to read, if there are several.
    std::string port{};

    LogOptions log{};

    /// The flow of the first bytes of a network conversation, if the user knows it.
    std::optional<Flow> first_flow{};

    /// How many records the bytes decode to, if there is a way to tell. That shows which of several
    /// devices is the converter.
    std::function<std::size_t(std::span<const Sample>)> count_records{};

    /// Whether some text is a converter's own lines, and no log of them.
    std::function<bool(std::string_view)> is_text_of_a_mode{};

    /// How much of the start is held, to tell the kind of capture.
    std::size_t sample_size = std::size_t{64} * 1024;

    /// What one `*` of a dump may stand for.
    std::uint64_t most_repeated_bytes = std::uint64_t{64} << 20;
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
    ByteView bytes;  // empty if the chunk only brings an ending or a time
    Passage passage;
    std::uint64_t line = 0;  // 0 in raw bytes
    Ending ending = Ending::open;
};

/// Whole lines in a row, with one direction. Passing many at once is what makes long logs quick.
struct Reads {
    struct Read {
        std::size_t end;  // in `bytes`
        Timestamp time;
    };

    ByteView bytes{};
    std::span<const Read> reads{};
    Direction direction = Direction::unknown;
    bool has_times = false;
    std::uint64_t first_line = 0;
};

class CaptureSink {
public:
    virtual ~CaptureSink() = default;
    virtual void on_chunk(const Chunk& chunk) = 0;

    virtual void on_reads(const Reads& reads) {
        std::size_t start = 0;
        std::uint64_t line = reads.first_line;
        for (const auto& [end, time] : reads.reads) {
            const Passage passage{reads.has_times ? std::optional{time} : std::nullopt,
                                  reads.direction};
            on_chunk({reads.bytes.subspan(start, end - start), passage, line++, Ending::read});
            start = end;
        }
    }

    /// Bytes may be missing from the stream with this direction, or from any if it is unknown.
    virtual void on_fault(FaultKind kind, const Message& reason, std::uint64_t line,
                          Direction direction) = 0;

    /// The input stops in this line, before any line end, and more bytes could have followed.
    virtual void on_open_end(std::uint64_t /*line*/) {}

    /// The log says that the connection broke, so later bytes do not continue earlier ones.
    virtual void on_break() {}

    /// Something that the user should know, although nothing is lost: a warning, unless it is info.
    virtual void on_note(const Message& /*text*/, std::uint64_t /*line*/) {}

    /// Where the frames go, if the capture turns out to be a CAN log.
    virtual LogSink& frames() {
        throw UsageError(
            "this is a CAN log, which holds CAN frames and no serial bytes; canfdcom-encode turns "
            "the frames into serial bytes");
    }
};

}  // namespace canfdcom
