#pragma once

#include <string>
#include <vector>

// What is plugged in, found without opening it: opening a serial port can reset its device.
// `root` is put before /dev and /sys.

namespace canfdcom {

std::vector<std::string> serial_port_paths(const std::string& root = "");

std::vector<std::string> can_interface_names(const std::string& root = "");

}  // namespace canfdcom
