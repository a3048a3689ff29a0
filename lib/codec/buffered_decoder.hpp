#pragma once

#include <optional>

#include "codec/codec.hpp"
#include "codec/flaw.hpp"

namespace canfdcom {

/// The base of decoders that search a stream: it keeps the undecided bytes, and merges adjacent
/// skipped bytes into one report.
class BufferedDecoder : public Decoder {
public:
    /// `history`: how many decided bytes stay within reach of step_back().
    explicit BufferedDecoder(DecoderSink& sink, std::size_t history = 0)
        : sink_(sink), history_(history) {}

    void feed(ByteView bytes) override;
    void pause(Pause pause) final;
    std::size_t pending() const final { return buffer_.size() - position_; }

protected:
    /// Decides as much of rest() as the bytes and the pause allow; at Pause::end, all of it.
    virtual void scan(std::optional<Pause> pause) = 0;

    ByteView rest() const { return ByteView{buffer_}.subspan(position_); }
    std::uint64_t offset() const { return buffer_offset_ + position_; }

    /// rest(), starting `count` bytes earlier.
    ByteView rest_with_history(std::size_t count) const {
        return ByteView{buffer_}.subspan(position_ - count);
    }
    void step_back(std::size_t count) { position_ -= count; }

    /// Consumes a valid record, after reporting what was skipped before it.
    Record take(std::size_t size) {
        if (skipping()) report_skipped();
        const Record record{offset(), rest().first(size)};
        position_ += size;
        return record;
    }

    /// Consumes bytes that make no frame. A skipped range is reported with its first flaw.
    void skip(std::size_t size, const Flaw& flaw, bool suspects_previous = false) {
        if (!skipping()) start_skipping(flaw, suspects_previous);
        skipped_.length += size;
        position_ += size;
    }

    bool skipping() const { return skipped_.length > 0; }
    std::uint64_t skipped() const { return skipped_.length; }
    void report_skipped();

    /// Where to read the next frame, which saves a copy. It holds an earlier one.
    Frame& next_frame() { return batch_.next().frame; }

    /// For a decoder that also knows the frame's bus or direction.
    FrameEvent& next_event() { return batch_.next(); }

    struct Unstamped {
        static void stamp(ByteView /*record*/, FrameEvent& /*event*/) {}
    };

    /// Passes next_frame() on, at the latest when scan() has returned. `stamper` may add its time.
    template <typename Stamper = Unstamped>
    [[gnu::always_inline]] void emit(const Record& record, Stamper&& stamper = {}) {
        FrameEvent& event = batch_.next();
        event.time.reset();
        stamper.stamp(record.bytes, event);
        pass(record);
    }
    void emit(const Frame& frame, const Record& record, std::optional<Timestamp> time = {}) {
        next_frame() = frame;
        next_event().time = time;
        pass(record);
    }

    /// Passes on frames for as long as `read(bytes, frame)` returns the size of their record. This
    /// is the bulk of a stream, so it keeps its place in registers. Nothing may be being skipped.
    template <typename Read, typename Stamper = Unstamped>
    void emit_run(const Read& read, Stamper&& stamper = {}) {
        Record record{offset(), rest()};
        for (ByteView bytes = rest(); !bytes.empty(); bytes = bytes.subspan(record.bytes.size())) {
            record.bytes = bytes.first(read(bytes, next_frame()));
            if (record.bytes.empty()) break;
            emit(record, stamper);
            record.offset += record.bytes.size();
        }
        position_ = static_cast<std::size_t>(record.offset - buffer_offset_);
    }

    /// For all that is no frame.
    DecoderSink& sink() {
        flush();
        return sink_;
    }

private:
    void pass(const Record& record) {
        FrameEvent& event = batch_.next();
        event.record.offset = record.offset;
        event.record.bytes = record.bytes;
        event.record.self_receive = record.self_receive;
        if (batch_.push()) sink_.on_batch(batch_.take());
    }

    void flush();
    void start_skipping(const Flaw& flaw, bool suspects_previous);

    DecoderSink& sink_;
    std::size_t history_;
    FrameBatch batch_;
    Bytes buffer_;
    std::size_t position_ = 0;
    std::uint64_t buffer_offset_ = 0;
    Damage skipped_;
    Bytes skipped_start_;
};

}  // namespace canfdcom
