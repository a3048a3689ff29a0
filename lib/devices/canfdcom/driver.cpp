#include "devices/canfdcom/driver.hpp"

namespace canfdcom {
namespace {

BootloaderAdvice bootloader_advice() {
    constexpr std::string_view first = "  1. set the switch to CFG and power up";
    constexpr std::string_view second = "  2. within a second, switch to ON";
    constexpr std::string_view third =
        "  3. within another second, switch back to CFG; the CFG LED blinks slowly";
    return {
        {"a CANFDCOM-100IE upgrades over RS-232 with its switch at CFG, or from its bootloader:",
         first, second, third, "do not move the switch or disconnect the power during the upgrade"},
        {"on a CANFDCOM-100IE:", first, second, third}};
}

}  // namespace

Driver canfdcom_driver() {
    return {.takes_command_set = true,
            .make_sheet = zlg::make_sheet,
            .bootloader = bootloader_advice()};
}

}  // namespace canfdcom
