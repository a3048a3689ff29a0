#include "flash/advice.hpp"

#include <algorithm>
#include "devices/table.hpp"

namespace canfdcom::flash {
namespace {

/// With no device, the steps of the first manual that has any are better than none.
const BootloaderAdvice& advice_for(const Device* device) {
    const auto has_steps = [](const Device& other) { return !other.bootloader.to_recover.empty(); };
    return (device != nullptr ? *device : *std::ranges::find_if(device_table(), has_steps))
        .bootloader;
}

}  // namespace

std::vector<std::string_view> steps_to_bootloader(const Device* device) {
    if (const auto& steps = advice_for(device).to_start; !steps.empty()) return steps;
    return {"this device's manual does not say how to start the bootloader; ask the vendor"};
}

std::vector<std::string_view> steps_to_recover(const Device* device) {
    std::vector<std::string_view> steps = advice_for(device).to_recover;
    steps.insert(
        steps.begin(),
        "the firmware may now be incomplete; to recover, start the bootloader and flash again");
    steps.emplace_back("if that fails too, use the vendor's program");
    return steps;
}

}  // namespace canfdcom::flash
