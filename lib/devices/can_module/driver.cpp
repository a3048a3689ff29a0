#include "devices/can_module/driver.hpp"

namespace canfdcom {

Driver can_module_driver() {
    return {
        .make_sheet = can_module::make_sheet,
        .bootloader = {{"the CAN module upgrades over its TCP port; its manual does not say how to "
                        "start a bootloader"}}};
}

}  // namespace canfdcom
