#pragma once

#include <memory>
#include <string_view>

#include "logs/readers/log_entry.hpp"

namespace canfdcom::logs {

/// What the line of a frame says about itself, if the input stops before its line end.
struct LineEnd {
    enum class Doubt {
        none,
        length,  // it states none
        number,  // its last number may have had more digits
        remote,  // it has no bytes, and the mark of a remote frame would come next
    };

    Doubt doubt = Doubt::none;  // which earlier frames of its ID may settle
    std::string_view cut_sign{};
};

/// A kind of CAN log whose header says how its lines are to be read.
class LineFormat {
public:
    virtual ~LineFormat() = default;

    /// `entry` comes cleared.
    virtual void read(std::string_view line, LogEntry& entry) = 0;

    /// For the line that was just read as `frame`.
    virtual LineEnd judge_end(std::string_view /*line*/, const Frame& /*frame*/) const {
        return {};
    }

    /// Gives up a frame that needs more lines, unless `next_line` is one. Returns whether it did.
    virtual bool abandons_frame(std::string_view /*next_line*/) { return false; }
};

// Each of these returns null unless `line` is a header or a frame of its format. The line is then
// still to be read.

std::unique_ptr<LineFormat> recognise_asc(std::string_view line);
std::unique_ptr<LineFormat> recognise_trc(std::string_view line);
std::unique_ptr<LineFormat> recognise_json(std::string_view line);
std::unique_ptr<LineFormat> recognise_table(std::string_view line);

/// `sample` is the text around the line. Its rows show whether numbers are hex or decimal.
std::unique_ptr<LineFormat> recognise_csv(std::string_view line, std::string_view sample,
                                          std::optional<Duration> time_unit);

}  // namespace canfdcom::logs
