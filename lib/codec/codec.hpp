#pragma once

#include <string>
#include <vector>

#include "base/fault.hpp"
#include "base/message.hpp"
#include "can/frame_event.hpp"
#include "codec/conversion.hpp"

// What every mode implements. Codecs know no clock and do no I/O: they are handed bytes and the
// pauses between them, and how the bytes were cut into calls never changes the result.

namespace canfdcom {

/// Serial bytes that gave no frame.
struct Damage {
    FaultKind kind = FaultKind::invalid_record;
    std::string_view reason;
    Record start;                    // the first of the bytes; may run on past them, or stop short
    std::uint64_t length = 0;        // zero if bytes are missing rather than left out
    std::size_t culprit = 0;         // the index in `start` of the byte at fault
    bool suspects_previous = false;  // the frame before it may be wrong too
    bool is_suspect = false;         // the bytes would make a frame, so the message shows them
    std::string_view advice{};
};

/// `skipped 9 bytes: the checksum is wrong`
Message describe(const Damage& damage);

/// A record that makes several frames is passed with each.
class DecoderSink : public FrameSink {
public:
    /// How a decoder passes its frames, so that a sink can add to them without a copy.
    virtual void on_batch(std::span<FrameEvent> events) { on_frames(events); }

    /// Something valid that is no frame: a settings or status packet, an SLCAN command.
    virtual void on_packet(const Record& /*record*/) {}

    virtual void on_damage(const Damage& damage) = 0;

    /// The frames that follow may be misread, although nothing is left out. Analysts only.
    virtual void on_doubt(const Record& /*record*/, std::string_view /*reason*/) {}
};

/// How long the line must be quiet to count as Pause::silence.
inline constexpr Duration silence_time = 100ms;

/// Each includes those before it. Only `end` discards a partial record.
enum class Pause {
    gap,      // a serial frame has ended
    silence,  // what is held for the sake of later bytes must be decided now
    end,      // later bytes, if there are any, do not continue these
};

/// Serial bytes to CAN frames.
class Decoder {
public:
    virtual ~Decoder() = default;
    virtual void feed(ByteView bytes) = 0;
    virtual void pause(Pause pause) = 0;

    /// How many of the last bytes fed are undecided. With none, a pause changes nothing.
    virtual std::size_t pending() const = 0;
};

/// A frame, or a sequence of them, that the mode cannot carry.
struct Refusal {
    FaultKind kind = FaultKind::not_carried;
    std::uint64_t tag = 0;  // as given to encode(), not always in the latest call
    Message reason;
};

class SerialSink {
public:
    virtual ~SerialSink() = default;
    virtual void on_serial_frame(ByteView bytes) = 0;
    virtual void on_refusal(const Refusal& refusal) = 0;
};

/// CAN frames to serial bytes.
class Encoder {
public:
    virtual ~Encoder() = default;

    /// `tag` is the caller's name for the frame, such as its line number.
    virtual void encode(const Frame& frame, std::uint64_t tag) = 0;

    /// Refuses and forgets the messages that still lack segments.
    virtual void finish() {}
};

/// A labelled part of a record, for --explain.
struct Field {
    std::size_t start = 0;
    std::size_t size = 0;
    std::string label;
};

using Fields = std::vector<Field>;

}  // namespace canfdcom
