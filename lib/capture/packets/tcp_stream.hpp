#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "capture/packets/ip_packet.hpp"
#include "capture/packets/source.hpp"

namespace canfdcom {

/// Puts the segments of one direction of a connection in order, and passes each byte on once.
class TcpStream {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_bytes(ByteView bytes, const Arrival& arrival, Ending ending) = 0;
        virtual void on_loss(const std::string& reason, const Arrival& arrival) = 0;
    };

    void add(const Segment& segment, const Arrival& arrival, Listener& listener);

    /// The other end has received all before `sequence`, so what the capture lacks will not come.
    void acknowledge(std::uint32_t sequence, Listener& listener);

    /// Without a SYN, the first segments are held, since an earlier one may follow. This ends that.
    void begin(Listener& listener);

    /// Passes on all that is held, and reports the gaps.
    void flush(Listener& listener);

    /// Also reports bytes that were acknowledged but never captured.
    void finish(Listener& listener);

    /// Whether `segment` is the SYN of another connection between the same ports.
    bool is_replaced_by(const Segment& segment) const;

    bool has_ended() const { return end_ && next_ >= *end_; }

    /// The memory that segments out of order take.
    std::size_t held_size() const { return held_size_; }

private:
    struct Held {
        Bytes bytes;
        std::size_t length = 0;
        Arrival arrival;
    };

    std::int64_t position_of(std::uint32_t sequence) const;
    void pass(std::int64_t position, ByteView bytes, std::size_t length, Arrival arrival,
              Listener& listener);
    void release(std::int64_t gaps_before, Listener& listener);

    std::optional<std::uint32_t> origin_;  // the sequence number of position 0
    bool has_syn_ = false;
    bool has_begun_ = false;
    std::int64_t first_ = 0;
    std::int64_t next_ = 0;
    std::int64_t acknowledged_ = 0;
    std::optional<std::int64_t> end_;
    Arrival last_;
    std::map<std::int64_t, Held> held_;
    std::size_t held_size_ = 0;
};

}  // namespace canfdcom
