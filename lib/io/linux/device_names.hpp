#pragma once

#include "io/device_names.hpp"

// The same, with `root` put before /dev and /sys.

namespace canfdcom {

std::vector<std::string> serial_port_paths(const std::string& root);
std::vector<std::string> can_interface_names(const std::string& root);

}  // namespace canfdcom
