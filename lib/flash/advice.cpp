#include "flash/advice.hpp"

namespace canfdcom::flash {
namespace {

/// Its manual is the only one with steps, so they are also shown when no device is named.
bool may_be_canfdcom(const Device* device) {
    return device == nullptr || device->name == "canfdcom";
}

void add_switch_steps(std::vector<std::string_view>& steps) {
    steps.insert(steps.end(),
                 {
                     "  1. set the switch to CFG and power up",
                     "  2. within a second, switch to ON",
                     "  3. within another, switch back to CFG; the CFG LED blinks slowly",
                 });
}

}  // namespace

std::vector<std::string_view> steps_to_bootloader(const Device* device) {
    if (may_be_canfdcom(device)) {
        std::vector<std::string_view> steps = {
            "a CANFDCOM-100IE upgrades over RS-232 with its switch at CFG, or from its "
            "bootloader:"};
        add_switch_steps(steps);
        steps.emplace_back("leave the switch and the power alone during the upgrade");
        return steps;
    }
    if (device->name == "can-module") {
        return {
            "the CAN module upgrades over its TCP port; its manual names no way to a bootloader"};
    }
    return {"this device's manual names no way to a bootloader; ask its vendor"};
}

std::vector<std::string_view> steps_to_recover(const Device* device) {
    std::vector<std::string_view> steps = {
        "the firmware may now be incomplete; to recover, start the bootloader and flash again"};
    if (may_be_canfdcom(device)) {
        steps.emplace_back("on a CANFDCOM-100IE:");
        add_switch_steps(steps);
    }
    steps.emplace_back("if that fails too, use the vendor's program");
    return steps;
}

}  // namespace canfdcom::flash
