#pragma once

#include "base/bytes.hpp"

namespace canfdcom {

/// Whether `text` is a dump's rendering of `bytes`, such as `|.U.AB|`. With `fully`, it must also
/// have a character for every byte, which tells `AB` after `AA 41 42` from one more byte of hex.
bool renders(std::string_view text, ByteView bytes, bool fully);

/// Whether it also has each visible character at its byte's place, which tells two orders apart.
bool renders_in_place(std::string_view text, ByteView bytes);

/// Whether `text` could be the column of `count` bytes from a program whose way with characters we
/// do not know, and could not be more hex.
bool resembles_text_column(std::string_view text, std::size_t count);

}  // namespace canfdcom
