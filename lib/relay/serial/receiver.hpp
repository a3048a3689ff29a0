#pragma once

#include <functional>
#include <memory>

#include "base/deadline.hpp"
#include "codec/mode.hpp"

namespace canfdcom {

/// How a live stream is read.
struct Reading {
    std::function<std::unique_ptr<Decoder>(DecoderSink&)> make_decoder;
    Framing framing = Framing::content;
    Duration gap{};
    Duration trickle_gap{};              // replaces a shorter gap while records come in pieces
    std::optional<Duration> time_out{};  // after which a partial record is forgotten
    bool drops_remains = false;          // rather than search it for shorter records
    bool needs_gaps = false;             // bytes that waited in the port would be misread
};

/// Runs a decoder on live bytes, and turns the quiet between them into its pauses.
class Receiver final : DecoderSink {
public:
    explicit Receiver(DecoderSink& sink) : sink_(sink) {}

    /// May be called from the sink; the bytes after its record are then read the new way.
    void read_by(Reading reading);

    void feed(ByteView bytes, Instant now);

    /// The line was seen to have no bytes at `time`. Time spent not looking proves nothing.
    void on_quiet(Instant time);

    /// How many bytes are undecided.
    std::size_t pending() const { return decoder_->pending(); }

    /// Notes where the stream is now, for is_after_mark().
    void mark() { mark_ = fed_; }
    bool is_after_mark(const Record& record) const { return record.offset >= mark_; }

    /// When on_quiet() would next do something.
    Deadline deadline() const;

    /// The next bytes have a line error among them, so their whole serial frame is dropped.
    void mark_corrupt();

    /// The sender has finished: decides what is pending.
    void end();

    /// The line broke: keeps whole records, and drops what may have been cut short.
    void cut_off(std::string_view reason = "the link ended in the middle of a record");

private:
    Duration time_until(Pause pause) const;
    void pause(Pause pause);
    void decode(ByteView bytes);
    void after_decoding();
    void restart();
    void report(FaultKind kind, std::string_view reason, std::size_t length);

    bool is_current(const Record& record);
    void on_frame(const FrameEvent& event) override;
    void on_packet(const Record& record) override;
    void on_damage(const Damage& damage) override;

    DecoderSink& sink_;
    Reading reading_;
    std::unique_ptr<Decoder> decoder_;
    std::optional<Reading> next_reading_;
    bool decoding_ = false;

    Bytes undecided_;            // a copy, for a decoder that takes over
    std::uint64_t fed_ = 0;      // into this decoder
    std::uint64_t decided_ = 0;  // where its last record ended
    std::uint64_t mark_ = 0;
    std::optional<std::size_t> corrupt_bytes_;
    bool trickles_ = false;

    Instant last_byte_;
    std::optional<Pause> next_pause_;
};

}  // namespace canfdcom
