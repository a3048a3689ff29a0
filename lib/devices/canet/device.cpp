#include "codec/modes/table.hpp"
#include "devices/driver.hpp"

namespace canfdcom {

Device canet_device() {
    return {
        .name = "canet",
        .product = "USR-CANET200, USR-CAN115, Waveshare 2-CH-CAN-TO-ETH",
        .noun = "gateway",
        .dialect = {.info_bits = Dialect::InfoBits::nothing},
        .modes = {&modes::fixed13},
        .implied_mode = &modes::fixed13,
        .has_frame_type = false,
        .bauds = {.least = 600, .most = 921'600},
        .can_set_baud = false,
        .bitrates = classic_bitrates,
    };
}

Driver canet_driver() {
    return {};
}

}  // namespace canfdcom
