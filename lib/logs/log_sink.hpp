#pragma once

#include <cstdint>
#include <string>

#include "base/fault.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {

/// Takes what a CAN log holds. `line` is a packet's number in a packet capture.
class LogSink {
public:
    virtual ~LogSink() = default;
    virtual void on_frame(const Frame& frame, const Passage& passage, std::uint64_t line) = 0;
    virtual void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line) = 0;

    /// A warning: something that the user should know, although nothing is lost.
    virtual void on_note(const std::string& text, std::uint64_t line) = 0;
};

}  // namespace canfdcom
