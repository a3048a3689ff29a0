#pragma once

#include "base/fault.hpp"
#include "base/message.hpp"
#include "can/frame_event.hpp"

namespace canfdcom {

/// When and which way some bytes passed.
struct Passage {
    std::optional<Timestamp> time;
    Direction direction = Direction::unknown;
};

/// Takes what a CAN log holds. `line` is a packet's number in a packet capture.
class LogSink : public FrameSink {
public:
    virtual void on_fault(FaultKind kind, const Message& reason, std::uint64_t line) = 0;

    /// A warning: something that the user should know, although nothing is lost. If it is
    /// info, it says what was chosen for the user.
    virtual void on_note(const Message& text, std::uint64_t line) = 0;

    virtual void on_error_frame(std::optional<Timestamp> /*time*/, std::uint64_t line) {
        on_fault(FaultKind::error_frame, "this is an error frame, so it is left out", line);
    }
};

}  // namespace canfdcom
