#pragma once

#include <string_view>

namespace canfdcom {

/// Unless `yes` is set by --yes, states the risk and asks `question`, such as `erase the hub`, on
/// the terminal. Returns only on consent: any other answer, or no terminal, is a UsageError.
void confirm(std::string_view risk, std::string_view question, bool yes);

}  // namespace canfdcom
