#include "settings/device.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

std::string letters_and_digits(std::string_view name) {
    std::string kept = to_lower(name);
    std::erase_if(kept, [](char c) { return is_one_of(c, " -_/"); });
    return kept;
}

bool goes_by(const Device& device, std::string_view name) {
    std::vector<std::string_view> names = split(device.product, ',');
    names.push_back(device.name);
    names.append_range(device.aliases);
    return std::ranges::contains(names, letters_and_digits(name), letters_and_digits);
}

}  // namespace

bool Rates::allows(std::uint32_t rate) const {
    return listed.empty() ? rate >= least && rate <= most : std::ranges::contains(listed, rate);
}

bool Device::has_key(std::string_view key) const {
    static constexpr std::array<std::string_view, 9> common_keys = {
        "device",    "commands", "baud", "data-bits", "parity",
        "stop-bits", "bitrate",  "mode", "layout"};
    if (key == "extended") return has_frame_type;
    return std::ranges::contains(common_keys, key) || std::ranges::contains(keys, key);
}

bool Device::has_mode(const Mode& mode) const {
    return std::ranges::contains(modes, &mode);
}

DeviceTable listed(DeviceTable devices) {
    return {devices.begin(), std::ranges::find(devices, false, &Device::is_listed)};
}

const Device& find_device(DeviceTable devices, std::string_view name) {
    for (const Device& device : devices) {
        if (goes_by(device, name)) return device;
    }
    const bool is_mode = std::ranges::contains(all_modes(), name, &Mode::name);
    throw UsageError(fmt::format("{} is not one of {}", cite(name), list_of(names_of(devices))),
                     {is_mode ? "is-a" : "", "mode"});
}

std::vector<std::string> names_of(DeviceTable devices,
                                  const std::function<bool(const Device&)>& holds) {
    std::vector<std::string> names;
    for (const Device& device : listed(devices)) {
        if (holds(device)) names.emplace_back(device.name);
    }
    return names;
}

}  // namespace canfdcom
