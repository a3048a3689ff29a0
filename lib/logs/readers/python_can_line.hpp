#pragma once

#include "logs/readers/log_entry.hpp"

namespace canfdcom::logs {

/// Reads a message as python-can prints it, after whatever the program wrote before it. Returns
/// false, and leaves `entry` alone, if the line holds none.
bool read_python_can_line(std::string_view line, LogEntry& entry);

}  // namespace canfdcom::logs
