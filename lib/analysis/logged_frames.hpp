#pragma once

#include <optional>

#include "analysis/findings.hpp"
#include "logs/log_sink.hpp"

namespace canfdcom {

/// Reports the frames of a CAN log as findings. They have no serial bytes.
class LoggedFrames final : public LogSink {
public:
    LoggedFrames(Flow unmarked_flow, std::optional<Direction> only, Report& report)
        : unmarked_flow_(unmarked_flow), only_(only), report_(report) {}

private:
    void on_frame(const Frame& frame, const Passage& passage, std::uint64_t line) override {
        const Flow flow = flow_of(passage.direction, unmarked_flow_);
        if (!only_ || flow_of(*only_, unmarked_flow_) == flow)
            report_.on_frame(frame, {}, {passage, line, line, flow});
    }

    void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line) override {
        report_.on_fault(kind, reason, line);
    }

    void on_note(const std::string& text, std::uint64_t line) override {
        report_.on_note(text, line);
    }

    Flow unmarked_flow_;
    std::optional<Direction> only_;
    Report& report_;
};

}  // namespace canfdcom
