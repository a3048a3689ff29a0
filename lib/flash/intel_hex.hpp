#pragma once

#include "flash/image.hpp"

namespace canfdcom::flash {

/// The bytes from the lowest address to the highest. Throws a UsageError at the first fault.
Image read_intel_hex(const std::string& name, const ReadBlock& read, Byte gap_fill,
                     const ImageLimits& limits);

}  // namespace canfdcom::flash
