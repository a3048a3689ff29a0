#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

/// Settings that the device takes, but that lose frames or do nothing. `settings` must name a
/// device and be within its limits.
Problems find_traps(const Settings& settings);

}  // namespace canfdcom
