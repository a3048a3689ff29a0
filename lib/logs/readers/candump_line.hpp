#pragma once

#include "logs/readers/log_entry.hpp"

namespace canfdcom {

/// Reads one line of any form that can-utils writes or cansend takes.
void read_candump_line(std::string_view text, LogEntry& line);

inline LogEntry read_candump_line(std::string_view text) {
    LogEntry line;
    read_candump_line(text, line);
    return line;
}

}  // namespace canfdcom
