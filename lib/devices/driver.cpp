// Apart from table.cpp, so that a tool that needs only the limits links no driver.

#include "devices/driver.hpp"

#include "devices/table.hpp"

namespace canfdcom {

#define CANFDCOM_DECLARE(folder) Driver folder##_driver();
#define CANFDCOM_MAKE(folder) folder##_driver(),

CANFDCOM_DEVICES(CANFDCOM_DECLARE)

const Driver& driver_of(const Device& device) {
    static const std::array drivers = {CANFDCOM_DEVICES(CANFDCOM_MAKE) Driver{}};
    const DeviceTable devices = device_table();
    return drivers[std::ranges::find(devices, device.name, &Device::name) - devices.begin()];
}

std::vector<std::string_view> commands_of(const Device& device) {
    const Driver& driver = driver_of(device);
    std::vector<std::string_view> names;
    const auto add = [&](bool works, std::initializer_list<std::string_view> these) {
        if (works) names.insert(names.end(), these);
    };
    add(device.access == Access::read_and_write, {"read", "diff"});
    add(device.access != Access::vendor_program, {"apply"});
    add(driver.read_status != nullptr, {"status"});
    add(driver.open_maintenance != nullptr, {"restart", "erase", "detect", "monitor", "version"});
    add(driver.takes_command_set || !device.command_set.empty(), {"commands"});
    add(driver.make_sheet != nullptr, {"sheet"});
    add(driver.make_configurator == nullptr, {"at"});
    add(device.access == Access::vendor_program, {"replay"});
    return names;
}

}  // namespace canfdcom
