#include "settings/device.hpp"

#include <algorithm>

#include "base/strings.hpp"
#include "base/values.hpp"

namespace canfdcom {

bool Rates::allows(std::uint32_t rate) const {
    return listed.empty() ? rate >= least && rate <= most : std::ranges::count(listed, rate) > 0;
}

bool Device::has_key(std::string_view key) const {
    static constexpr std::array<std::string_view, 8> common_keys = {
        "device", "baud", "data-bits", "parity", "stop-bits", "bitrate", "extended", "mode"};
    return std::ranges::count(common_keys, key) > 0 || std::ranges::count(keys, key) > 0;
}

bool Device::has_mode(Mode mode) const {
    return std::ranges::count(modes, mode) > 0;
}

std::span<const Device> all_devices() {
    const std::span<const Device> table = device_table();
    return {table.begin(), std::ranges::find(table, false, &Device::is_listed)};
}

const Device& find_device(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Device& device : all_devices()) names.push_back(device.name);
    return all_devices()[parse_choice(name, names)];
}

const Device& assumed_device(std::optional<Mode> mode) {
    static const Device plain;
    for (const Device& device : device_table()) {
        if (mode && std::ranges::count(device.own_modes, *mode) > 0) return device;
    }
    return plain;
}

std::string list_devices() {
    return list_of(names_of_devices([](const Device&) { return true; }));
}

}  // namespace canfdcom
