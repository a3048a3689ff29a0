#include <algorithm>

#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

constexpr std::array<std::uint32_t, 1> bauds = {115'200};
constexpr Duration shortest_gap = 3ms;

void check_limits(const Settings& settings, Problems& faults) {
    if (settings.gap && *settings.gap < shortest_gap)
        faults.push_back(settings.problem("gap", "can-module takes 3 ms or more"));
}

void find_traps(const Settings& settings, Problems& warnings) {
    if (!settings.filter.allow || std::ranges::all_of(*settings.filter.allow, &IdRule::is_single))
        return;
    warnings.push_back(settings.problem(
        "allow", "the manual of can-module does not say whether an entry can be a range"));
}

}  // namespace

Device can_module_device() {
    return {
        .name = "can-module",
        .product = "CAN module of a serial device server",
        .dialect = {.info_bits = Dialect::InfoBits::nothing, .short_id_is_high = true},
        .modes = {&modes::transparent, &modes::transparent_id, &modes::fixed13, &modes::modbus},
        .keys = {"id", "direction", "with-info", "with-id", "id-offset", "id-length", "gap",
                 "forward-interval", "allow"},
        .profile_entries = {{"gap", "3", ProfileEntry::Whose::ours,
                             "ms of silence that end a serial frame, 3 or more"}},
        .bauds = {.listed = bauds},
        .factory_baud = bauds[0],
        .bitrates = classic_bitrates,
        .usual_gap = shortest_gap,
        .gap_ends_records = true,
        .paced_flow = Flow::from_can,
        .most_listed_ids = 10,
        .lists_ranges = true,
        .check_limits = check_limits,
        .find_traps = find_traps,
        .way_into_configuration = "connect SET1 to SET2",
    };
}

}  // namespace canfdcom
