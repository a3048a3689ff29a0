#pragma once

#include <functional>
#include <string_view>

namespace canfdcom {

void set_tool_name(std::string_view name);
std::string_view tool_name();

/// Prints `TOOL: message` on stderr, with control characters escaped.
void say(std::string_view message);

/// Prints `TOOL: warning: message`.
void warn(std::string_view message);

/// Shows a line on stderr that the next one replaces; an empty one erases it. Terminals only.
void show_status(std::string_view line);

/// Offers each message to `take` first, and prints it only if that returns false. Empty: to nobody.
void divert_messages(std::function<bool(std::string_view)> take);

}  // namespace canfdcom
