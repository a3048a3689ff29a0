#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

Device gvret_device() {
    return {
        .name = "gvret",
        .product = "ESP32RET, Macchina M2, Macchina A0, WiCAN",
        .noun = "adapter",
        .modes = {&modes::gvret},
        .implied_mode = &modes::gvret,
        .own_modes = {&modes::gvret},
        .keys = {"listen-only"},
        .has_frame_type = false,
        .bauds = {.least = 1200, .most = 3'000'000},
        .factory_baud = 1'000'000,
        .can_set_baud = false,
        .bitrates = classic_bitrates,
        .access = Access::read_and_write,
    };
}

}  // namespace canfdcom
