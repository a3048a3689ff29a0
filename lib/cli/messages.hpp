#pragma once

#include "base/error.hpp"

namespace canfdcom {

void set_tool_name(std::string_view name);
std::string_view tool_name();

/// `PLACE: text; advice`
std::string with_advice(Message message);

/// One line for each of its messages.
std::string with_advice(const Error& error);

/// Prints `TOOL: message` or `TOOL: warning: message` on stderr, with control characters escaped.
void say(const Message& message);
void warn(const Message& message);

/// Says each of its messages.
void say_all(const Error& error);

/// Shows a line on stderr that the next one replaces; an empty one erases it. Terminals only.
void show_status(std::string_view line);

/// Offers each message to `take` first, and prints it only if that returns false. Empty: to nobody.
void divert_messages(std::function<bool(std::string_view)> take);

}  // namespace canfdcom
