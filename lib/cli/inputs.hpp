#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "logs/log_options.hpp"

namespace canfdcom {

/// --channel, --line and --time-unit.
void declare_log_options(Command& command, LogOptions& options);

/// Calls `read` for each input, or for `-` if there is none. An input that cannot be read is
/// reported and does not stop the others; the result says whether all could be read.
bool for_each_input(const std::vector<std::string>& inputs,
                    const std::function<void(const std::string&)>& read);

/// What became of a tool's inputs.
struct InputCounts {
    std::size_t read = 0;
    std::size_t refused = 0;  // with a UsageError
    bool has_failed = false;  // with an IoError

    /// `is_complete`: whether nothing was left out of those that were read.
    ExitStatus exit_status(bool is_complete) const;
};

/// As for_each_input(), but an input that is refused does not stop the others either. `flush` is
/// called before that is reported.
InputCounts convert_each_input(const std::vector<std::string>& inputs,
                               const std::function<void(const std::string&)>& read,
                               const std::function<void()>& flush);

}  // namespace canfdcom
