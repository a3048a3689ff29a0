#pragma once

#include "device/settings.hpp"

namespace canfdcom {

/// Fills in what the device implies, then adds a problem for each setting that the device or the
/// mode cannot honour. A profile's setting that only a mode given by flag rules out is dropped.
void complete_and_check(Settings& settings, Problems& problems);

}  // namespace canfdcom
