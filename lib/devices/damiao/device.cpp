#include "codec/modes/damiao.hpp"
#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

Device damiao_device() {
    return {
        .name = "damiao",
        .product = "DAMIAO USB2CAN",
        .aliases = {"dm-usb2can"},
        .noun = "adapter",
        .modes = {&modes::damiao},
        .implied_mode = &modes::damiao,
        .own_modes = {&modes::damiao},
        .has_frame_type = false,
        .bauds = {.least = 1200, .most = 2'000'000},
        .factory_baud = 921'600,
        .can_set_baud = false,
        .bitrates = {.listed = damiao::bitrates},
        .access = Access::write_only,
    };
}

}  // namespace canfdcom
