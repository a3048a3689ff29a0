#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

Device robotell_device() {
    return {
        .name = "robotell",
        .product = "Robotell USB-CAN",
        .noun = "adapter",
        .modes = {&modes::robotell},
        .implied_mode = &modes::robotell,
        .own_modes = {&modes::robotell},
        .keys = {"single-shot"},
        .has_frame_type = false,
        // Not factory_bitrate, which the bridge would write although nobody has asked for it.
        .profile_entries = {{"bitrate", R"("500k")", ProfileEntry::Whose::factory, "5k to 1M"},
                            {"single-shot", "true", ProfileEntry::Whose::factory,
                             "do not retransmit a frame that failed"}},
        .bauds = {.least = 1200, .most = 2'000'000},
        .factory_baud = 115'200,
        .can_set_baud = false,
        .bitrates = classic_bitrates,
        .access = Access::read_and_write,
    };
}

}  // namespace canfdcom
