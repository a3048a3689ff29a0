#pragma once

#include <string>
#include <string_view>

namespace canfdcom {

/// Removes colours and cursor movements, as a terminal's own log keeps them.
void strip_escapes(std::string_view text, std::string& plain);

/// What a space becomes in hex that went through a web page or a word processor.
inline constexpr std::string_view no_break_space = "\u00A0";

std::string with_plain_spaces(std::string_view text);

/// `text` without either of those. The result may lie in `buffer`.
std::string_view plain_text(std::string_view text, std::string& buffer);

}  // namespace canfdcom
