#pragma once

#include "settings/device.hpp"

namespace canfdcom::at {

/// A commented command set with an empty entry for each setting of the device, to be filled in.
std::string empty_command_set(const Device& device);

}  // namespace canfdcom::at
