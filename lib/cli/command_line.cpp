#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/completion.hpp"
#include "cli/file_arguments.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"
#include "io/terminal.hpp"
#include "text/encoding.hpp"

namespace canfdcom {
namespace {

/// Empty for a switch or an argument.
std::string value_name_of(const CLI::Option& option) {
    return option.nonpositional() && option.get_type_size() != 0 ? option.get_type_name() : "";
}

/// Shows an option as its name and value alone, without CLI11's notes on types and policies.
class HelpFormatter final : public CLI::Formatter {
public:
    HelpFormatter() {
        column_width(28);
        label("Positionals", "Arguments");
        label("SUBCOMMAND", "COMMAND");
    }

    std::string make_option_opts(const CLI::Option* option) const override {
        const std::string name = value_name_of(*option);
        return name.empty() ? "" : " " + name;
    }
};

CLI::Option* add_option(CLI::App& app, const std::string& names, const std::string& value_name,
                        const Command::Setter& set, const std::string& help) {
    const auto set_all = [set, name = names.substr(names.rfind(',') + 1)](const auto& values) {
        try {
            for (const std::string& value : values) set(value);
        } catch (const UsageError& error) {
            throw UsageError(error.messages.front().at(name));
        }
        return true;
    };
    return app.add_option(names, CLI::callback_t{set_all}, help)->type_name(value_name);
}

Syntax syntax_of(const CLI::App& app) {
    Syntax syntax{app.get_name(), app.get_description()};
    for (const CLI::Option* option : app.get_options()) {
        if (!option->nonpositional()) {
            syntax.arguments.push_back({{}, option->get_name(true), option->get_description()});
            syntax.last_argument_repeats = option->get_items_expected_max() > 1;
            continue;
        }
        Syntax::Item item{{}, value_name_of(*option), option->get_description()};
        for (const std::string& name : option->get_snames()) item.flags.push_back("-" + name);
        for (const std::string& name : option->get_lnames()) item.flags.push_back("--" + name);
        syntax.options.push_back(std::move(item));
    }
    for (const CLI::App* sub : app.get_subcommands({}))
        syntax.subcommands.push_back(syntax_of(*sub));
    return syntax;
}

/// `'--bawd' is not an option (did you mean --baud?)`
std::string describe_unknown(std::string_view word, std::string_view kind, std::string_view dashes,
                             const std::vector<std::string_view>& names) {
    const std::size_t start = std::min(word.find_first_not_of('-'), word.size());
    const std::string_view meant = closest(word.substr(start), names);
    return fmt::format("{} is not {}{}", cite(word), kind,
                       meant.empty() ? "" : fmt::format(" (did you mean {}{}?)", dashes, meant));
}

/// CLI11 reports what is missing first, though a mistyped word is the likelier cause.
std::string explain(const CLI::ParseError& error, const CLI::App& app) {
    std::vector<std::string> unknown = app.remaining();
    std::erase(unknown, "--");
    std::vector<std::string_view> names;
    if (const auto commands = app.get_subcommands({}); !commands.empty()) {
        if (unknown.empty()) return "give a command";
        if (unknown[0].starts_with('-')) return "give a command first, and then its options";
        for (const CLI::App* command : commands) names.emplace_back(command->get_name());
        return describe_unknown(unknown[0], "a command", "", names);
    }
    for (const std::string& word : unknown) {
        if (word.size() < 2 || word[0] != '-') continue;
        for (const CLI::Option* option : app.get_options()) {
            names.append_range(option->get_lnames());
        }
        return describe_unknown(word.substr(0, word.find('=')), "an option", "--", names);
    }
    if (!unknown.empty()) return fmt::format("{} is one argument too many", cite(unknown[0]));
    const std::string_view text = error.what();
    if (!text.ends_with(" missing")) return std::string(text);
    return fmt::format("{} needs a value", text.substr(0, text.find(':')));
}

[[noreturn]] void refuse(const CLI::App& app, const CLI::ParseError& error) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    if (chosen.empty() || app.remaining_size() > 0) {
        throw UsageError(fmt::format("{}; see {} --help", explain(error, app), app.get_name()));
    }
    throw UsageError(fmt::format("{}; see {} {} --help", explain(error, *chosen[0]), app.get_name(),
                                 chosen[0]->get_name()));
}

/// The options and arguments that were given, those of a subcommand too.
std::vector<const CLI::Option*> given_options(const CLI::App& app) {
    const auto is_given = [](const CLI::Option* option) { return option->count() > 0; };
    std::vector<const CLI::Option*> options = app.get_options(is_given);
    for (const CLI::App* command : app.get_subcommands())
        std::ranges::copy(command->get_options(is_given), std::back_inserter(options));
    return options;
}

bool keeps_last_value(const CLI::Option& option) {
    return option.get_multi_option_policy() == CLI::MultiOptionPolicy::TakeLast;
}

void warn_of_overridden_values(const CLI::App& app) {
    for (const CLI::Option* option : given_options(app)) {
        const std::vector<std::string>& values = option->results();
        const auto differs = [&](const std::string& value) { return value != values.back(); };
        if (!keeps_last_value(*option) || std::ranges::none_of(values, differs)) continue;
        warn(fmt::format("{} is given more than once; only the last value, {}, is used",
                         option->get_name(), cite(values.back())));
    }
}

std::vector<FileArgument> files_named(const CLI::App& app, const Command::Outputs& outputs) {
    std::vector<FileArgument> files;
    for (const CLI::Option* option : given_options(app)) {
        const bool is_written = std::ranges::contains(outputs, option);
        const std::string name = option->get_name(!option->nonpositional());
        if (!is_written && !is_file_value(option->nonpositional() ? value_name_of(*option) : name))
            continue;
        const std::span<const std::string> paths = option->results();
        for (const std::string& path : keeps_last_value(*option) ? paths.last(1) : paths)
            files.push_back({name, path, is_written});
    }
    return files;
}

ExitStatus parse_and_run(const Tool& tool, int argc, char** argv) {
    CLI::App app{std::string(tool.summary), std::string(tool.name)};
    app.allow_windows_style_options(false);  // or /logs/a.txt would be an option
    app.formatter(std::make_shared<HelpFormatter>());
    app.set_help_flag("-h,--help", "Show this help");
    app.set_version_flag("--version", fmt::format("{} {}", tool.name, version()),
                         "Show the version");
    Command::Outputs outputs;
    Command command(app, outputs);
    tool.declare(command);
    if (argc > 1 && argv[1] == std::string_view("--complete")) {
        print(complete(syntax_of(app), std::vector<std::string>(argv + 2, argv + argc)));
        return ExitStatus::done;
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        print(app.help());
        return ExitStatus::done;
    } catch (const CLI::CallForVersion&) {
        print(app.version() + "\n");
        return ExitStatus::done;
    } catch (const CLI::ParseError& error) {
        refuse(app, error);
    }
    warn_of_overridden_values(app);
    refuse_overwriting(files_named(app, outputs));
    return tool.run();
}

ExitStatus fail(const Error& error, ExitStatus status) {
    say_all(error);
    return status;
}

ExitStatus run_and_report_errors(const Tool& tool, int argc, char** argv) {
    try {
        return parse_and_run(tool, argc, argv);
    } catch (const OutputClosed&) {
        return ExitStatus::done;
    } catch (const UsageError& error) {
        return fail(error, ExitStatus::bad_usage);
    } catch (const Error& error) {
        return fail(error, ExitStatus::failed);
    } catch (const std::exception& error) {
        return fail(Error(error.what()), ExitStatus::failed);
    }
}

}  // namespace

void Command::group(const std::string& heading) {
    app_->option_defaults()->group(heading);
}

void Command::flag(const std::string& names, bool& target, const std::string& help) {
    flag(names, [&target] { target = true; }, help);
}

void Command::flag(const std::string& names, const std::function<void()>& set,
                   const std::string& help) {
    app_->add_flag_callback(names, set, help)->disable_flag_override();
}

void Command::option(const std::string& names, const std::string& value_name, const Setter& set,
                     const std::string& help) {
    add_option(*app_, names, value_name, set, help)->take_last();
}

void Command::repeatable_option(const std::string& names, const std::string& value_name,
                                const Setter& set, const std::string& help) {
    add_option(*app_, names, value_name, set, help)->take_all();
}

void Command::ordered_option(const std::string& names, const std::string& value_name,
                             const Setter& set, const std::string& help) {
    add_option(*app_, names, value_name, set, help)->take_all()->trigger_on_parse();
}

void Command::mark_as_output(const std::string& flag) {
    outputs_->push_back(app_->get_option(flag));
}

std::function<bool()> Command::presence_of(const std::string& flag) const {
    return [option = app_->get_option(flag)] { return option->count() > 0; };
}

void Command::argument(const std::string& name, std::string& target, Presence presence,
                       const std::string& help) {
    app_->add_option(name, target, help)->required(presence == Presence::required);
}

void Command::arguments(const std::string& name, std::vector<std::string>& target,
                        Presence presence, const std::string& help) {
    app_->add_option(name, target, help)->required(presence == Presence::required);
}

Command Command::subcommand(const std::string& name, const std::string& summary,
                            const std::function<void()>& chosen) {
    app_->require_subcommand(1);
    return {*app_->add_subcommand(name, summary)->group("Commands")->callback(chosen), *outputs_};
}

void Command::common_jobs(const std::vector<Job>& jobs) {
    std::string text = app_->get_description() + "\n\nCommon jobs:\n";
    for (const Job& job : jobs) text += fmt::format("  {}:\n    {}\n", job.what, job.command);
    app_->description(text);
}

void Command::examples(const std::vector<std::string>& lines) {
    std::string footer = "Examples:";
    for (const std::string& line : lines) footer += "\n  " + line;
    app_->footer(footer);
}

std::string Command::alternatives(std::span<const std::string_view> choices) {
    std::string text;
    for (const std::string_view name : choices) text.append(text.empty() ? "" : "|").append(name);
    return text;
}

std::string_view version() {
    return CANFDCOM_VERSION;
}

int run_tool(const Tool& tool, int argc, char** argv) {
    set_tool_name(tool.name);
    prepare_standard_streams();
    const ExitStatus status = run_and_report_errors(tool, argc, argv);
    // Also after an error, which this may have caused.
    if (left_gbk_unconverted()) {
        warn(
            "this system cannot convert GBK, so Chinese text was not understood; save the file as "
            "UTF-8, or install the system's iconv (gconv) modules");
    }
    return static_cast<int>(status);
}

}  // namespace canfdcom
