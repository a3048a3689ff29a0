#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "can/frame_event.hpp"

namespace canfdcom {

/// One line or packet of a CAN log.
struct LogEntry : FrameEvent {
    enum class Kind {
        blank,  // or a comment, a header, or an event that is no frame
        frame,
        error_frame,
        invalid,
    };

    Kind kind = Kind::blank;
    Duration time_unit{};     // that the time was read in; zero for a time of day
    Timestamp time_origin{};  // that it counts from
    std::string_view reason;  // a literal, if invalid

    /// Cheaper than a new one, as it leaves the data alone.
    void clear() {
        kind = Kind::blank;
        frame.extended = frame.remote = frame.fd = frame.brs = frame.esi = false;
        time.reset();
        direction = Direction::unknown;
        time_unit = time_origin = {};
        bus = reason = {};
        warning_count_ = 0;
    }

    /// The log gives the time as a number, which was read as `count`.
    void set_time(Duration count, Duration unit, Timestamp origin = {}) {
        time = origin + count;
        time_unit = unit;
        time_origin = origin;
    }

    /// Makes this a frame, or invalid if there is a `flaw`.
    void conclude(std::string_view flaw) {
        reason = flaw;
        kind = flaw.empty() ? Kind::frame : Kind::invalid;
    }

    /// A literal that tells the user how the frame was read, and the code of its advice.
    using Warning = std::pair<std::string_view, std::string_view>;

    void warn(std::string_view text, std::string_view advice = {}) {
        const Warning warning{text, advice};
        if (warning_count_ < warnings_.size() && !std::ranges::contains(warnings(), warning))
            warnings_[warning_count_++] = warning;
    }

    std::span<const Warning> warnings() const { return {warnings_.data(), warning_count_}; }

private:
    std::array<Warning, 5> warnings_;  // as many as a row of a table can have
    std::size_t warning_count_ = 0;
};

}  // namespace canfdcom
