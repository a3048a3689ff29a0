#pragma once

#include <optional>

#include "base/time.hpp"
#include "can/frame.hpp"

namespace canfdcom {

/// One line of any form that can-utils writes or cansend takes.
struct CandumpLine {
    enum class Kind { blank, frame, error_frame, invalid };

    Kind kind = Kind::blank;
    Frame frame;
    std::optional<Timestamp> time;
    std::string_view reason;  // a literal, if invalid
};

void read_candump_line(std::string_view text, CandumpLine& line);

inline CandumpLine read_candump_line(std::string_view text) {
    CandumpLine line;
    read_candump_line(text, line);
    return line;
}

}  // namespace canfdcom
