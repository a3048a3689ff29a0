#include "codec/modes/table.hpp"
#include "devices/robstride/commands.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

void find_traps(const Settings& settings, Problems& warnings) {
    const std::uint32_t rate = settings.bitrate.value_or(1'000'000);
    if (rate == 250'000 || rate == 500'000 || rate == 1'000'000) return;
    warnings.push_back(settings.problem("bitrate", "only 250k, 500k and 1M are known to work"));
}

}  // namespace

Device robstride_device() {
    return {
        .name = "robstride",
        .product = "USB-CAN module of RobStride and Xiaomi CyberGear motors, WitMotion USB-CAN",
        .aliases = {"cybergear", "xiaomi", "witmotion"},
        .noun = "adapter",
        .modes = {&modes::at_frame},
        .implied_mode = &modes::at_frame,
        .own_modes = {&modes::at_frame},
        .has_frame_type = false,
        .bauds = {.least = 1200, .most = 2'000'000},
        .factory_baud = 921'600,
        .can_set_baud = false,
        .bitrates = classic_bitrates,
        .find_traps = find_traps,
        .access = Access::read_and_write,
        .command_set = robstride::command_set,
    };
}

}  // namespace canfdcom
