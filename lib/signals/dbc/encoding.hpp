#pragma once

#include <string>

#include "base/bytes.hpp"

namespace canfdcom {

/// A DBC file as UTF-8 with LF line ends. It may be in UTF-8, UTF-16, GBK or Windows-1252.
std::string dbc_as_utf8(ByteView content);

}  // namespace canfdcom
