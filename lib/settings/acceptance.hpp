#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

/// Whether a converter's lists, code and mask let a frame in from CAN.
bool accepts(const Settings& settings, const Frame& frame);

}  // namespace canfdcom
