#pragma once

#include "base/deadline.hpp"
#include "base/fifo.hpp"
#include "base/serial_line.hpp"
#include "relay/tally.hpp"

// Many RS-485 adapters hear what they transmit.

namespace canfdcom {

/// Takes the records that we wrote out of what we read.
class EchoFinder {
public:
    /// Unless an echo is certain, bytes that merely equal it could be the middle of another record.
    enum class Place { anywhere, next_bytes };

    explicit EchoFinder(Place place) : place_(place) {}

    void expect(ByteView record, Instant overdue);

    /// Returns the other bytes, valid until the next call. It holds those that may begin an echo.
    ByteView remove_from(ByteView bytes);

    bool holds_bytes() const { return !held_.empty(); }
    ByteView release();

    /// The line had no bytes at `time`, so echoes that were due by then will not come.
    void expire(Instant time);
    Deadline deadline() const;

    std::size_t awaited() const { return records_.size(); }
    std::uint64_t found() const { return found_; }
    std::uint64_t missed() const { return missed_; }

    /// How often other bytes came in the place of an echo.
    std::uint64_t displaced() const { return displaced_; }

private:
    struct Awaited {
        std::size_t size;
        Instant overdue;
    };

    /// How many bytes of `rest` are an echo: 0 for none, and more than there are if it may go on.
    std::size_t match(ByteView rest);
    void forget_first();

    Place place_;
    Fifo<Awaited> records_;
    Fifo<Byte> bytes_;
    Bytes held_;
    Bytes others_;
    std::uint64_t found_ = 0;
    std::uint64_t missed_ = 0;
    std::uint64_t displaced_ = 0;
};

/// With --echo, removes the echo of all that is written. Without it, says once that the line seems
/// to echo, and removes only the echo of replies, since answering those would never end. A frame
/// that comes back may be real: loopback and some nodes return what they get.
class EchoGuard {
public:
    EchoGuard(bool is_declared, Medium medium, Tally& tally)
        : is_declared_(is_declared), medium_(medium), tally_(tally) {}

    /// For a new link.
    void reset();

    void on_written(ByteView record, bool is_reply, const SerialLine& line, Instant now);

    // Both return the bytes to decode, valid until the next call.
    ByteView on_read(ByteView bytes, Instant now);
    ByteView on_quiet(Instant time);

    /// The line is not quiet for the decoder as long as it does.
    bool holds_bytes() const { return removed_.holds_bytes(); }
    Deadline deadline() const;

private:
    EchoFinder::Place place_of_removed() const {
        return is_declared_ ? EchoFinder::Place::anywhere : EchoFinder::Place::next_bytes;
    }

    bool is_known_clean() const;
    void report_missing();

    const bool is_declared_;
    const Medium medium_;
    Tally& tally_;

    EchoFinder removed_{place_of_removed()};
    EchoFinder noticed_{EchoFinder::Place::anywhere};
    Instant line_free_;
    Duration longest_stall_{};  // within one echo
    Instant last_read_;
    std::uint64_t missed_before_ = 0;
    bool has_warned_ = false;
};

}  // namespace canfdcom
