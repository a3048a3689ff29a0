#pragma once

#include "provision/reports.hpp"

namespace canfdcom {

/// A commented profile with every key of the device, which says whose default each value is.
std::string default_profile(const Device& device);

/// What a key means on this device, in a few words.
std::string help_on_key(const Device& device, std::string_view key);

/// The profile that sets what a unit holds. A value that a profile cannot have, alone or with the
/// others, is commented out with the reason. A `device` without a name is left out.
std::string profile_of(DeviceTable devices, const Device& device, const Facts& held);

}  // namespace canfdcom
