#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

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
    };
}

}  // namespace canfdcom
