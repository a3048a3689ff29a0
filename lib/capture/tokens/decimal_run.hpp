#pragma once

#include "capture/tokens/hex_run.hpp"

namespace canfdcom {

/// Reads bytes in decimal, between spaces, commas or semicolons. They may be signed, as in Java.
void scan_decimal(std::string_view text, bool allows_leading_zeros, HexRun& run);

}  // namespace canfdcom
