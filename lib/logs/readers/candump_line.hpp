#pragma once

#include "logs/readers/line_format.hpp"

namespace canfdcom {

/// Reads one line of any form that can-utils writes or cansend takes.
void read_candump_line(std::string_view text, LogEntry& line);

inline LogEntry read_candump_line(std::string_view text) {
    LogEntry line;
    read_candump_line(text, line);
    return line;
}

/// See LineFormat::judge_end().
logs::LineEnd judge_candump_end(std::string_view text, const Frame& frame);

}  // namespace canfdcom
