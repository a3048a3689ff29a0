#include "codec/modes/table.hpp"
#include "devices/zqwl/packets.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

void check_limits(const Settings& settings, Problems& faults) {
    if (settings.data_bitrate && !settings.bitrate) {
        faults.push_back(
            settings.problem("data-bitrate", "one command sets both rates; set bitrate too"));
    }
}

}  // namespace

Device zqwl_device() {
    return {
        .name = "zqwl",
        .product = "ZQWL UCANFD",
        .aliases = {"zqwl-ucan"},
        .noun = "adapter",
        .modes = {&modes::zqwl},
        .implied_mode = &modes::zqwl,
        .own_modes = {&modes::zqwl},
        .keys = {"data-bitrate"},
        .has_frame_type = false,
        .bauds = {.least = 1200, .most = 6'000'000},
        .can_set_baud = false,
        .bitrates = {.listed = zqwl::bitrates},
        .data_bitrates = {.listed = zqwl::data_bitrates},
        .check_limits = check_limits,
        .access = Access::write_only,
    };
}

}  // namespace canfdcom
