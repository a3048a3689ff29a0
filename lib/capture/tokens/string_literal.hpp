#pragma once

#include "base/bytes.hpp"

namespace canfdcom {

enum class LiteralEnd { closed, open, bad_escape };

/// Appends the bytes of a C or Python string whose opening `quote` is already gone, and removes
/// them and the closing quote from `text`.
LiteralEnd take_string_literal(std::string_view& text, char quote, Bytes& bytes);

}  // namespace canfdcom
