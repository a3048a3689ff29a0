#include "codec/modes/table.hpp"
#include "devices/slcan/firmware.hpp"
#include "devices/slcan/setup.hpp"

namespace canfdcom {

Device slcan_device() {
    return {
        .name = "slcan",
        .product = "SLCAN adapters",
        .noun = "adapter",
        .is_listed = false,
        .modes = {&modes::slcan},
        .implied_mode = &modes::slcan,
        .own_modes = {&modes::slcan},
        .check_setup = slcan::check_setup,
        .make_setup = slcan::make_setup,
        .has_silent_mode = true,
        .make_firmware = slcan::make_firmware,
    };
}

}  // namespace canfdcom
