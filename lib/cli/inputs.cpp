#include "cli/inputs.hpp"

#include "base/error.hpp"
#include "base/values.hpp"
#include "cli/messages.hpp"
#include "codec/layout/line_pattern.hpp"

namespace canfdcom {

void declare_log_options(Command& command, LogOptions& options) {
    static constexpr std::array<std::string_view, 3> unit_names = {"s", "ms", "us"};
    static constexpr std::array<Duration, 3> units = {1s, 1ms, 1us};
    command.option(
        "--channel", "NAME", [&options](const std::string& name) { options.channel = name; },
        "The name or number of the bus to read, if a CAN log holds several");
    command.repeatable_option(
        "--line", "PATTERN",
        [&options](const std::string& text) {
            options.patterns.push_back(layout::LinePattern(text).text());
        },
        "Read each line of a log by this pattern: '{time} {id} {length} {data}'");
    command.option(
        "--time-unit", Command::alternatives(unit_names),
        [&options](const std::string& text) {
            options.time_unit = units[parse_choice(text, unit_names)];
        },
        "The unit of a log's times, if the log does not say it, or says it wrongly");
}

ExitStatus InputCounts::exit_status(bool is_complete) const {
    if (has_failed) return ExitStatus::failed;
    if (refused > 0 && read == 0) return ExitStatus::bad_usage;
    return is_complete && refused == 0 ? ExitStatus::done : ExitStatus::incomplete;
}

bool for_each_input(const std::vector<std::string>& inputs,
                    const std::function<void(const std::string&)>& read) {
    bool all_read = true;
    for (const std::string& input : inputs.empty() ? std::vector<std::string>{"-"} : inputs) {
        try {
            read(input);
        } catch (const WriteError&) {
            throw;
        } catch (const IoError& error) {
            say_all(error);
            all_read = false;
        }
    }
    return all_read;
}

InputCounts convert_each_input(const std::vector<std::string>& inputs,
                               const std::function<void(const std::string&)>& read,
                               const std::function<void()>& flush) {
    InputCounts counts;
    counts.has_failed = !for_each_input(inputs, [&](const std::string& input) {
        try {
            read(input);
            ++counts.read;
        } catch (const UsageError& error) {
            flush();
            say(error.messages.front().at(input == "-" ? "stdin" : input));
            ++counts.refused;
        }
    });
    return counts;
}

}  // namespace canfdcom
