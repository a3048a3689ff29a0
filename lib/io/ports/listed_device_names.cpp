// On a system without Linux's /sys.

#include "io/device_names.hpp"
#include "io/port.hpp"

namespace canfdcom {

std::vector<std::string> serial_port_paths() {
    std::vector<std::string> paths;
    for (const SerialPortInfo& port : list_serial_ports()) paths.push_back(port.path);
    return paths;
}

std::vector<std::string> can_interface_names() {
    return {};
}

}  // namespace canfdcom
