#pragma once

#include "provision/reports.hpp"

namespace canfdcom {

/// A commented profile with every key of the device, which says whose default each value is.
std::string default_profile(const Device& device);

/// The profile that sets what a unit holds.
std::string profile_of(const Device& device, const Facts& held);

}  // namespace canfdcom
