#pragma once

#include <optional>
#include <string_view>

#include "logs/frame_writer.hpp"

namespace canfdcom {

/// One line or packet of a CAN log.
struct LogEntry {
    enum class Kind {
        blank,  // or a comment, a header, or an event that is no frame
        frame,
        error_frame,
        invalid,
    };

    Kind kind = Kind::blank;
    Frame frame;
    Passage passage;
    std::string_view bus;      // as the log names it, if it does
    std::string_view reason;   // a literal, if invalid
    std::string_view warning;  // a literal, if the user should know how the frame was read

    /// Cheaper than a new one, as it leaves the data alone.
    void clear() {
        kind = Kind::blank;
        frame.extended = frame.remote = frame.fd = frame.brs = frame.esi = false;
        passage = {};
        bus = reason = warning = {};
    }

    /// Makes this a frame, or invalid if there is a `flaw`.
    void conclude(std::string_view flaw) {
        reason = flaw;
        kind = flaw.empty() ? Kind::frame : Kind::invalid;
    }
};

}  // namespace canfdcom
