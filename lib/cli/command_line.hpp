#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/values.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace canfdcom {

enum class ExitStatus {
    done = 0,
    incomplete = 1,  // ran to the end, but something was skipped, lost or differs
    bad_usage = 2,   // and nothing was done
    failed = 3,      // a file, port or device
};

/// The options of a tool or subcommand. It keeps CLI11, which is slow to compile, in one file.
class Command {
public:
    /// May throw a UsageError; the option's name is put before its text.
    using Setter = std::function<void(const std::string&)>;

    /// The options that name a file which is written.
    using Outputs = std::vector<const CLI::Option*>;

    Command(CLI::App& app, Outputs& outputs) : app_(&app), outputs_(&outputs) {}

    /// Lists the options that follow under this heading in --help.
    void group(const std::string& heading);

    void flag(const std::string& names, bool& target, const std::string& help);
    void flag(const std::string& names, const std::function<void()>& set, const std::string& help);

    /// Given twice, the last value counts, with a warning if they differ. A value that --help calls
    /// FILE or the like (see is_file_value()) is an input, and no output may replace it.
    void option(const std::string& names, const std::string& value_name, const Setter& set,
                const std::string& help);

    /// Calls `set` for each time that it is given.
    void repeatable_option(const std::string& names, const std::string& value_name,
                           const Setter& set, const std::string& help);

    /// The same, for options whose order among each other has a meaning.
    void ordered_option(const std::string& names, const std::string& value_name, const Setter& set,
                        const std::string& help);

    /// Says that the tool writes the file that this option names. The option must be declared.
    void mark_as_output(const std::string& flag);

    /// Tells, after parsing, whether this option was given. The option must be declared.
    std::function<bool()> presence_of(const std::string& flag) const;

    /// An option whose values are `choices`, which are in the order of the enum and outlive us.
    template <typename Enum>
    void choice(const std::string& names, Enum& target, std::span<const std::string_view> choices,
                const std::string& help) {
        const auto set = [&target, choices](const std::string& text) {
            target = static_cast<Enum>(parse_choice(text, choices));
        };
        option(names, alternatives(choices), set, help);
    }

    enum class Presence { optional, required };
    void argument(const std::string& name, std::string& target, Presence presence,
                  const std::string& help);
    void arguments(const std::string& name, std::vector<std::string>& target, Presence presence,
                   const std::string& help);

    /// One subcommand must then be given; `chosen` is called for it after its options are set.
    Command subcommand(const std::string& name, const std::string& summary,
                       const std::function<void()>& chosen);

    struct Job {
        std::string_view what;
        std::string_view command;
    };

    /// Begins --help with these, for a tool that has too many options to read through.
    void common_jobs(const std::vector<Job>& jobs);

    /// Ends --help with these lines.
    void examples(const std::vector<std::string>& lines);

    /// `a|b|c`
    static std::string alternatives(std::span<const std::string_view> choices);

private:
    CLI::App* app_;
    Outputs* outputs_;
};

struct Tool {
    std::string_view name;
    std::string_view summary;
    std::function<void(Command&)> declare;
    std::function<ExitStatus()> run;
};

/// The whole of a main(): parses, runs, and turns errors into messages and an exit status.
int run_tool(const Tool& tool, int argc, char** argv);

/// Such as `0.3.0`.
std::string_view version();

}  // namespace canfdcom
