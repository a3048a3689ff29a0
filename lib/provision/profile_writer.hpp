#pragma once

#include "devices/modbus_hub/protocol.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

/// A commented profile with every key of the device, which says whose default each value is.
std::string default_profile(const Device& device);

/// The profile of a hub that answered at `line`, if the port has a line to set.
std::string hub_profile(const hub::CanSettings& settings, std::string_view version,
                        const std::optional<SerialLine>& line);

}  // namespace canfdcom
