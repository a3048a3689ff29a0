#pragma once

#include <string>
#include <string_view>

// Between our UTF-8 and the UTF-16 of Windows.

namespace canfdcom {

std::wstring widen(std::string_view text);
std::string narrow(std::wstring_view text);

}  // namespace canfdcom
