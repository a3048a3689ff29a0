#include "codec/modes/table.hpp"
#include "settings/limits.hpp"
#include "settings/timing_keys.hpp"

namespace canfdcom {
namespace {

void check_limits(const Settings& settings, Problems& faults) {
    const std::string_view format_key = key_of_format(settings.serial);
    if (settings.mode == &modes::modbus && format_key != "parity") {
        faults.push_back(
            settings.problem(format_key, "in modbus, canfdcom needs 8 data bits and 1 stop bit"));
    }
    if (settings.gap > 500ms)
        faults.push_back(settings.problem("gap", "canfdcom takes 0 to 500 ms"));
}

void find_traps(const Settings& settings, Problems& warnings) {
    const auto warn = [&](const char* key, const char* reason) {
        warnings.push_back(settings.problem(key, reason));
    };
    if (settings.bitrate && *settings.bitrate < 50'000)
        warn("bitrate", "the manual gives 5k as the lowest rate in one place, and 50k in another");
    find_timing_traps(settings, warnings);
    if (settings.data_bitrate && !settings.brs)
        warn("data-bitrate", "has no effect without fd and brs");
    if (settings.brs && !settings.data_bitrate)
        warn("brs", "the frames have no data bit rate to switch to; set data-bitrate too");
}

}  // namespace

Device canfdcom_device() {
    return {
        .name = "canfdcom",
        .product = "ZLG CANFDCOM-100IE",
        .aliases = {"CANFDCOM-100IE"},
        .modes = {&modes::transparent, &modes::transparent_id, &modes::fixed13, &modes::fixed69,
                  &modes::modbus},
        .keys = {"line", "data-bitrate", "sample-point", "data-sample-point", "timing", "fd", "brs",
                 "fd-standard", "id", "termination", "direction", "with-info", "with-id",
                 "id-offset", "id-length", "gap", "forward-interval", "allow"},
        .profile_entries =
            {{"gap", "2", ProfileEntry::Whose::example,
              "ms of silence that end a serial frame, up to 500; 2 characters if left out"}},
        .bauds = {.least = 1200, .most = 921'600},
        .formats = {"8N1", "8E1", "8O1", "8N2", "8E2", "8O2", "7N1", "7E1", "7O1", "7N2", "7E2",
                    "7O2"},
        .lines = {"rs232", "rs485", "rs422"},
        .bitrates = classic_bitrates,
        .data_bitrates = {.least = 5'000, .most = 5'000'000},
        .controller = &controllers::can_fd,
        .longest_serial_frame = 5000,
        .paced_flow = Flow::to_can,
        .most_listed_ids = 64,
        .lists_ranges = true,
        .check_limits = check_limits,
        .find_traps = find_traps,
        .way_into_configuration = "move the switch to CFG",
    };
}

}  // namespace canfdcom
