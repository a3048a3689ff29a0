#include "cli/messages.hpp"

#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "io/terminal.hpp"

namespace canfdcom {
namespace {

std::string_view name_of_tool = "canfdcom";
bool status_shown = false;
std::function<bool(std::string_view)> taker;

}  // namespace

void set_tool_name(std::string_view name) {
    name_of_tool = name;
}

std::string_view tool_name() {
    return name_of_tool;
}

void say(const Message& message) {
    const std::string text =
        (message.severity == Severity::warning ? "warning: " : "") + with_advice(message);
    if (taker && taker(text)) return;
    show_status({});
    write_stderr(fmt::format("{}: {}\n", name_of_tool, escape_controls(text)));
}

void warn(const Message& message) {
    say(message.as(Severity::warning));
}

void say_all(const Error& error) {
    const std::string lines = with_advice(error);
    for (const std::string_view line : split(lines, '\n')) say(line);
}

void show_status(std::string_view line) {
    if (line.empty() ? !status_shown : !wants_decoration(StandardStream::error)) return;
    write_stderr(fmt::format("\r{}\x1B[K", escape_controls(line)));
    status_shown = !line.empty();
}

void divert_messages(std::function<bool(std::string_view)> take) {
    taker = std::move(take);
}

}  // namespace canfdcom
