#pragma once

#include <string_view>
#include <vector>

#include "settings/device.hpp"

// What the manuals say about upgrading, as lines for the user. `device` may be null.

namespace canfdcom::flash {

std::vector<std::string_view> steps_to_bootloader(const Device* device);

std::vector<std::string_view> steps_to_recover(const Device* device);

}  // namespace canfdcom::flash
