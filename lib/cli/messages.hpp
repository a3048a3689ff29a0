#pragma once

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

}  // namespace canfdcom
