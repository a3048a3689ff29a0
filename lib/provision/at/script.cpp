#include "provision/at/script.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "settings/settings.hpp"
#include "text/encoding.hpp"

namespace canfdcom::at {
namespace {

bool is_name(std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, [](char c) {
        return is_letter(c) || is_digit(c) || c == '_';
    });
}

std::string substitute(std::string_view text, const Variables& variables) {
    std::string result;
    while (result.size() <= longest_command) {
        const std::size_t open = text.find("${");
        if (open == std::string_view::npos) break;
        const std::size_t close = text.find('}', open);
        const std::string_view name = text.substr(open + 2, close - open - 2);
        if (close == std::string_view::npos || !is_name(name)) {
            throw UsageError(
                fmt::format("{} is not a variable such as ${{NAME}}", cite(text.substr(open))));
        }
        const auto found = variables.find(name);
        if (found == variables.end()) {
            throw UsageError(fmt::format("${{{}}} has no value", name),
                             {"give", fmt::format("var {}=VALUE", name)});
        }
        result.append(text.substr(0, open)).append(found->second);
        text.remove_prefix(close + 1);
    }
    return result.append(text);
}

}  // namespace

void check_sendable(std::string_view text) {
    if (trim(text).empty()) throw UsageError("the command is empty");
    if (text.size() > longest_command) {
        throw UsageError(
            fmt::format("the command is longer than the limit of {} bytes", longest_command));
    }
    // A line end would start a second command. Other characters come from word processors.
    if (!std::ranges::all_of(text, is_printable))
        throw UsageError(fmt::format("{} has a character that is not printable ASCII", cite(text)));
}

void define_variable(Variables& variables, std::string_view definition) {
    const std::size_t equals = definition.find('=');
    const std::string_view name = definition.substr(0, equals);
    if (equals == std::string_view::npos || !is_name(name)) {
        throw UsageError(fmt::format("{} is not NAME=VALUE, with a name of letters, digits and _",
                                     cite(definition)));
    }
    variables[std::string(name)] = definition.substr(equals + 1);
}

Commands read_script(const std::string& name, ByteView content) {
    const std::string text = normalise_text(content);
    Commands commands;
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        const std::string_view command = trim(line);
        if (command.empty() || command.starts_with('#')) continue;
        if (commands.size() == most_commands) {
            throw UsageError(fmt::format("{}:{}: more than the limit of {} commands", name, number,
                                         most_commands));
        }
        commands.push_back({fmt::format("{}:{}", name, number), std::string(command)});
    }
    return commands;
}

Commands expand(Commands commands, const Variables& variables) {
    Problems problems;
    for (Command& command : commands) {
        try {
            std::string text = substitute(command.text, variables);
            check_sendable(text);
            command.text = std::move(text);
        } catch (const UsageError& error) {
            problems.push_back(
                {{.place = command.place}, error.what(), error.messages.front().advice});
        }
    }
    throw_if_any(problems);
    return commands;
}

}  // namespace canfdcom::at
