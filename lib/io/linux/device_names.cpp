#include "io/linux/device_names.hpp"

#include <dirent.h>
#include <net/if_arp.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <optional>

namespace canfdcom {
namespace {

/// Sorted, and empty if there is no such folder.
std::vector<std::string> names_in(const std::string& path) {
    std::vector<std::string> names;
    DIR* folder = opendir(path.c_str());
    if (folder == nullptr) return names;
    while (const dirent* entry = readdir(folder)) {
        if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
    }
    closedir(folder);
    std::ranges::sort(names);
    return names;
}

std::optional<int> type_of(const std::string& device) {
    int type = 0;
    return std::ifstream(device + "/type") >> type ? std::optional{type} : std::nullopt;
}

}  // namespace

std::vector<std::string> serial_port_paths(const std::string& root) {
    std::vector<std::string> paths;
    const std::string terminals = root + "/sys/class/tty/";
    for (const std::string& name : names_in(terminals)) {
        const std::string terminal = terminals + name;
        // Consoles have no device, and a ttyS with no UART behind it is of type 0.
        if (access((terminal + "/device").c_str(), F_OK) == 0 && type_of(terminal) != 0) {
            paths.push_back("/dev/" + name);
        }
    }
    const std::string by_id = "/dev/serial/by-id/";
    for (const std::string& name : names_in(root + by_id)) paths.push_back(by_id + name);
    return paths;
}

std::vector<std::string> can_interface_names(const std::string& root) {
    const std::string interfaces = root + "/sys/class/net/";
    std::vector<std::string> names = names_in(interfaces);
    std::erase_if(names,
                  [&](const auto& name) { return type_of(interfaces + name) != ARPHRD_CAN; });
    return names;
}

std::vector<std::string> serial_port_paths() {
    return serial_port_paths("");
}

std::vector<std::string> can_interface_names() {
    return can_interface_names("");
}

}  // namespace canfdcom
