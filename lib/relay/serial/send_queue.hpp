#pragma once

#include "base/bytes.hpp"
#include "base/deadline.hpp"
#include "base/fifo.hpp"

namespace canfdcom {

/// The time from one item to the next.
struct Spacing {
    Duration average{};  // a late wake-up is made up for
    Duration least{};
};

/// When the next item may go, if one whose turn came at `turn` goes `now`.
Instant next_turn(Instant turn, Instant now, const Spacing& spacing);

/// Tells apart those who transmit.
using SenderId = std::uint32_t;
inline constexpr SenderId nobody = 0;

/// Changes a record. Doing so twice gives the same as once.
using Amendment = void (*)(Bytes& record);

/// Records that wait for the port, or for their turn.
class SendQueue {
public:
    /// `frames`: how many CAN frames the record stands for.
    void push(ByteView record, unsigned frames, const Spacing& spacing = {},
              SenderId sender = nobody) {
        items_.push({static_cast<std::uint32_t>(record.size()), frames, spacing, sender});
        bytes_.push(record);
        is_paced_ |= spacing.average > 0s || spacing.least > 0s;
    }

    /// Moves all that `other` holds to the end. None of it may be partly written.
    void take_from(SendQueue& other);

    bool empty() const { return items_.empty(); }
    std::size_t size() const { return items_.size(); }

    /// A source that can wait should do so now. The room that is left holds any one read of it.
    bool congested() const { return items_.size() >= 2048 || bytes_.size() >= 512 * kibibyte; }

    /// Whatever comes now is to be dropped.
    bool full() const { return items_.size() >= 16384 || bytes_.size() >= 2048 * kibibyte; }

    /// When the next record may be written.
    Instant free_at() const { return free_at_; }

    void hold_until(Instant time) { free_at_ = std::max(free_at_, time); }

    /// What may be written now: whole records up to `limit` bytes, but at least one if it is due.
    ByteView due(Instant now, std::size_t limit);

    /// Calls `visit(record, frames)` for each record that begins in the next `size` bytes.
    template <typename Visit>
    void for_each_beginning(std::size_t size, const Visit& visit) const {
        std::size_t start = 0;
        for (const Item& item : items_.items()) {
            if (start >= written_ + size) break;
            if (start >= written_) visit(bytes_.items().subspan(start, item.size), item.frames);
            start += item.size;
        }
    }

    /// Calls `visit(record, frames, sender)` for each record that ends in the next `size` bytes.
    template <typename Visit>
    void for_each_ending(std::size_t size, const Visit& visit) const {
        std::size_t start = 0;
        for (const Item& item : items_.items()) {
            if (start + item.size > written_ + size) break;
            visit(bytes_.items().subspan(start, item.size), item.frames, item.sender);
            start += item.size;
        }
    }

    bool is_inside_record() const { return written_ > 0; }

    /// Removes bytes that were written, and returns how many frames that completes.
    unsigned consume(std::size_t size, Instant now);

    /// For a new reader: forgets replies and settings, and starts a partly written record again.
    void keep_only_frames();

    /// The same, but only for one sender, if any. Returns how many frames were thrown away.
    unsigned keep_only_frames_of(std::optional<SenderId> sender);

    /// None of the records may be partly written.
    void amend_all(Amendment amend);

    /// Returns how many frames were thrown away.
    unsigned clear();

private:
    static constexpr std::size_t kibibyte = 1024;

    struct Item {
        std::uint32_t size;
        unsigned frames;
        Spacing spacing;
        SenderId sender;
    };

    /// Keeps the records, as `change(record, item)` leaves them, for which it returns true.
    template <typename Change>
    void rebuild(const Change& change);

    Fifo<Item> items_;
    Fifo<Byte> bytes_;
    std::size_t written_ = 0;  // of the first item
    Instant free_at_;
    bool idle_ = true;
    bool is_paced_ = false;  // a record with a spacing has been pushed
};

}  // namespace canfdcom
