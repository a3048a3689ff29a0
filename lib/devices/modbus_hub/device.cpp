#include <algorithm>

#include "base/format.hpp"
#include "codec/modes/table.hpp"
#include "devices/modbus_hub/protocol.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

bool is_id_of_node(const IdRule& rule) {
    const unsigned shift = hub::id_shift(rule.extended);
    const std::uint32_t address = rule.id >> shift;
    return address <= 0xFF && address << shift == rule.id;
}

void check_limits(const Settings& settings, Problems& faults) {
    if (!settings.is_given("label") || hub::is_version(settings.label)) return;
    faults.push_back(settings.problem(
        "label",
        fmt::format("a label is 1 to {} printable ASCII characters", hub::most_packet_data)));
}

void find_traps(const Settings& settings, Problems& warnings) {
    if (!settings.filter.allow || settings.filter.allow->empty()) return;
    const IdList& list = *settings.filter.allow;
    const auto stray = std::ranges::find_if_not(list, is_id_of_node);
    if (settings.is_given("extended") &&
        !std::ranges::contains(list, settings.extended, &IdRule::extended)) {
        warnings.push_back(settings.problem(
            "allow", fmt::format("the hub uses {0} frames, but no {0} ID is listed",
                                 settings.extended ? "extended" : "standard")));
    } else if (stray != list.end()) {
        warnings.push_back(settings.problem(
            "allow",
            fmt::format(
                "no Modbus node has the ID {}; address 1 has the ID 001, or 00040000 if extended",
                to_string(*stray))));
    }
}

}  // namespace

Device modbus_hub_device() {
    return {
        .name = "modbus-hub",
        .product = "CAN-485 Modbus-RTU HUB",
        .aliases = {"CAN-485"},
        .noun = "hub",
        .modes = {&modes::modbus_hub},
        .implied_mode = &modes::modbus_hub,
        .keys = {"label", "single-shot", "allow"},
        .bauds = {.listed = hub::bauds},
        .formats = {"8N1", "8E1", "8O1"},
        .factory_baud = hub::factory_line.baud,
        .bitrates = {.listed = hub::bitrates},
        .factory_bitrate = 500'000,
        .factory_single_shot = true,
        .longest_serial_frame = 29,
        .most_listed_ids = 62,
        .cure_for_empty_list = "to clear a hub's filter, use the erase command",
        .check_limits = check_limits,
        .find_traps = find_traps,
        .access = Access::read_and_write,
    };
}

}  // namespace canfdcom
