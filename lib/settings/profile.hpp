#pragma once

#include "settings/keys.hpp"

namespace canfdcom {

inline constexpr std::size_t largest_profile = std::size_t{64} * 1024;

/// Applies a TOML profile, in any encoding that text may have, and adds a fault for each value
/// that cannot be read. The device's limits are left to complete_and_check().
void read_profile(const std::string& name, ByteView content, Draft& draft);

}  // namespace canfdcom
