#pragma once

#include "codec/codec.hpp"
#include "logs/log_sink.hpp"

namespace canfdcom {

constexpr Flow flow_of(Direction direction, Flow unmarked) {
    if (direction == Direction::unknown) return unmarked;
    return direction == Direction::sent ? Flow::to_can : Flow::from_can;
}

/// Where in a capture some bytes stand.
struct Location {
    Passage passage;
    std::uint64_t line = 0;  // 0 in raw bytes
    std::uint64_t turn = 0;  // orders the reads of all directions
};

/// What a capture turns out to hold. A record has the location of its last byte, and damage that
/// of its first.
class Report : public LogSink {
public:
    /// Comes before the first frame, if the mode was not given.
    virtual void on_mode(const Conversion& conversion, bool provisional) = 0;
    virtual void on_packet(const Record& record, const Location& where) = 0;
    virtual void on_damage(const Damage& damage, const Location& where) = 0;
};

}  // namespace canfdcom
