#pragma once

#include <string>

namespace canfdcom {

/// Makes a terminal pass all bytes unchanged, and a read of none mean a hang-up.
void make_raw(int terminal, const std::string& name);

}  // namespace canfdcom
