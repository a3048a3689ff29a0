#pragma once

#include <memory>
#include <string_view>

#include "logs/readers/log_entry.hpp"

namespace canfdcom::logs {

/// A kind of CAN log whose header says how its lines are to be read.
class LineFormat {
public:
    virtual ~LineFormat() = default;

    /// `entry` comes cleared.
    virtual void read(std::string_view line, LogEntry& entry) = 0;
};

// Each of these returns null unless `line` is a header or a frame of its format. The line is then
// still to be read.

std::unique_ptr<LineFormat> recognise_asc(std::string_view line);
std::unique_ptr<LineFormat> recognise_trc(std::string_view line);

/// `sample` is the text around the line. Its rows show whether numbers are hex or decimal.
std::unique_ptr<LineFormat> recognise_csv(std::string_view line, std::string_view sample);

}  // namespace canfdcom::logs
