#pragma once

#include "codec/codec.hpp"
#include "logs/frame_writer.hpp"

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
    Flow flow = Flow::from_can;
};

/// What the bytes of a capture turn out to be. A record has the location of its last byte, and
/// damage those of its first.
class Findings {
public:
    virtual ~Findings() = default;
    virtual void on_frame(const Frame& frame, const Record& record, const Location& where) = 0;
    virtual void on_packet(const Record& record, const Location& where) = 0;
    virtual void on_damage(const Damage& damage, const Location& where) = 0;
};

/// Findings, and what concerns the capture as a whole. `line` is 0 where none applies.
class Report : public Findings {
public:
    /// Comes before the first finding, if the mode was not given.
    virtual void on_mode(const Conversion& conversion, bool provisional) = 0;
    virtual void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line) = 0;
    virtual void on_note(const std::string& text, std::uint64_t line) = 0;

    /// Says what was chosen for the user.
    virtual void on_remark(const std::string& text) { on_note(text, 0); }
};

}  // namespace canfdcom
