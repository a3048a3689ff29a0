#pragma once

#include "flash/image.hpp"

namespace canfdcom::flash {

/// Data further apart belongs to different memories, which one binary cannot describe.
inline constexpr std::size_t largest_gap = mebibyte;

/// The bytes from the lowest address to the highest. Throws a UsageError at the first fault.
Image read_intel_hex(const std::string& name, const ReadBlock& read, Byte gap_fill);

}  // namespace canfdcom::flash
