#pragma once

#include "codec/detect/identify.hpp"

namespace canfdcom {

inline constexpr std::string_view hidden_check_reason =
    "the last data byte of every frame is a checksum of the bytes before it, so it is probably no "
    "data";

/// Any record that states its length can pass for one between delimiters that the owner chose.
/// Returns whether the mode has such records, and the byte before each tail is a check.
bool ends_data_in_check(std::span<const Sample> samples, const Conversion& conversion);

}  // namespace canfdcom
