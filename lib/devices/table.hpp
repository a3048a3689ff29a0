#pragma once

#include "settings/device.hpp"

namespace canfdcom {

/// Every device, in the order of --help.
DeviceTable device_table();

}  // namespace canfdcom
