#pragma once

#include <string>
#include <string_view>

namespace canfdcom {

/// Whether the system has the tables that convert_gbk() needs.
bool can_convert_gbk();

/// Appends GBK text to `utf8` until the first character that is invalid or cut off, and returns
/// the rest.
std::string_view convert_gbk(std::string_view text, std::string& utf8);

}  // namespace canfdcom
