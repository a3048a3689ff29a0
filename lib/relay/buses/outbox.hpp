#pragma once

#include <cstdint>

#include "base/bytes.hpp"
#include "base/fifo.hpp"
#include "base/output.hpp"

namespace canfdcom {

/// The records that wait for one reader: frames, and replies or headers between them.
class Outbox {
public:
    void push(ByteView record, bool is_frame) {
        records_.push(static_cast<std::uint32_t>(record.size() << 1 | (is_frame ? 1 : 0)));
        bytes_.push(record);
        frames_ += is_frame ? 1 : 0;
    }

    /// A reply that leaves before all records that have not begun to. It is dropped if the reader
    /// has left many such replies unread.
    void push_urgent(ByteView reply) {
        if (urgent_.size() < 64 * kibibyte) urgent_.push(reply);
    }

    bool empty() const { return records_.empty() && urgent_.empty(); }
    std::size_t frames() const { return frames_; }

    /// A source that can wait should do so now. The room that is left holds any one read of it.
    bool is_congested() const { return records_.size() >= 2048 || size() >= 512 * kibibyte; }

    /// Whatever comes now is to be dropped.
    bool is_full() const { return records_.size() >= 16384 || size() >= 2048 * kibibyte; }

    /// What to write next: whole records up to `limit` bytes, but at least one.
    ByteView next(std::size_t limit) const;

    /// Removes the bytes of next() that were written, and returns how many frames that completes.
    std::size_t consume(std::size_t size);

    /// Returns how many frames were thrown away.
    std::size_t clear();

private:
    static constexpr std::size_t kibibyte = 1024;

    std::size_t size() const { return bytes_.size() + urgent_.size(); }
    bool is_urgent_next() const { return !urgent_.empty() && written_ == 0; }

    Fifo<std::uint32_t> records_;  // twice the size, plus 1 for a frame
    Fifo<Byte> bytes_;
    Fifo<Byte> urgent_;
    std::size_t written_ = 0;  // of the first record
    std::size_t frames_ = 0;
};

/// Lets a FrameSink write into an Outbox.
class OutboxOutput final : public Output {
public:
    explicit OutboxOutput(Outbox& outbox) : outbox_(outbox) {}

    void end_record(bool is_frame) {
        is_frame_ = is_frame;
        flush();
    }

private:
    void deliver(std::string_view block) override { outbox_.push(as_bytes(block), is_frame_); }

    Outbox& outbox_;
    bool is_frame_ = false;
};

}  // namespace canfdcom
