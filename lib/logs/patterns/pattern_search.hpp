#pragma once

#include "logs/log_sink.hpp"
#include "logs/readers/line_format.hpp"

namespace canfdcom::logs {

/// Finds out whether a text log is to be read by patterns, and by which.
class PatternSearch {
public:
    /// `given` are the user's own patterns, if any.
    PatternSearch(std::vector<std::string> given, LogSink& sink)
        : given_(std::move(given)), sink_(sink) {}

    /// Takes the next text from the start of the log, and returns the format once it shows.
    std::unique_ptr<LineFormat> look_at(std::string_view text);

private:
    std::vector<std::string> given_;
    LogSink& sink_;
    std::string start_;
};

}  // namespace canfdcom::logs
