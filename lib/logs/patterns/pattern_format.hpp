#pragma once

#include "logs/patterns/log_patterns.hpp"
#include "logs/readers/line_format.hpp"

namespace canfdcom::logs {

/// Reads each line by the first of the patterns that fits. A line that fits none is a banner or
/// another message of the program, unless it looks like a frame.
std::unique_ptr<LineFormat> make_pattern_format(LogPatterns patterns,
                                                std::span<const std::string> sample);

}  // namespace canfdcom::logs
