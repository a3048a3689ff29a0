#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

inline constexpr std::size_t largest_profile = std::size_t{64} * 1024;

/// Applies a TOML profile, in any encoding that text may have, and adds a problem for each value
/// that cannot be read. The device's limits are left to complete_and_check().
void read_profile(const std::string& name, ByteView content, Settings& settings,
                  Problems& problems);

}  // namespace canfdcom
