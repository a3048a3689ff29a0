#include <algorithm>

#include "codec/modes/table.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

/// The adapter stores only numbers, so an ID matches both standard and extended frames.
bool is_listed(const IdList& list, const Frame& frame) {
    return std::ranges::any_of(list, [&](const IdRule& rule) {
        return rule.is_single() ? rule.id == frame.id : rule.matches(frame);
    });
}

bool accepts(const FilterSettings& filter, const Frame& frame) {
    if (filter.allow && !is_listed(*filter.allow, frame)) return false;
    if (filter.block && is_listed(*filter.block, frame)) return false;
    const std::uint32_t compared = filter.mask.value_or(0) & max_id(frame.extended);
    return ((frame.id ^ filter.code.value_or(0)) & compared) == 0;
}

void find_traps(const Settings& settings, Problems& warnings) {
    if (!settings.bitrate && usbcan::needs_settings_packet(settings)) {
        warnings.push_back(settings.problem(
            "bitrate", "not set, and apply cannot send the other CAN settings without it"));
    }
    if (settings.extended) {
        warnings.push_back(settings.problem(
            "extended", "has no effect on usb-can-a; to block standard frames, set extended-only"));
    }
}

}  // namespace

Device usb_can_a_device() {
    return {
        .name = "usb-can-a",
        .product = "Waveshare USB-CAN-A, Seeed USB-CAN Analyzer",
        .aliases = {"waveshare", "seeed", "seeedstudio", "USB-CAN Analyzer"},
        .noun = "adapter",
        .modes = {&modes::usbcan, &modes::usbcan20},
        .implied_mode = &modes::usbcan,
        .own_modes = {&modes::usbcan, &modes::usbcan20},
        .keys = {"single-shot", "listen-only", "loopback", "allow", "block", "code", "mask",
                 "extended-only"},
        .profile_entries = {{"extended"},  // it takes the frame type from each frame
                            {"mask", "0x00000000", ProfileEntry::Whose::ours,
                             "only ID bits with a 1 here are compared, so this accepts all"}},
        .bauds = {.listed = usbcan::bauds},
        .factory_baud = 2'000'000,
        .bitrates = {.listed = usbcan::bitrates},
        .most_listed_ids = usbcan::most_listed_ids,
        .cure_for_empty_list = "block = [] turns the list off",
        .accepts = accepts,
        .find_traps = find_traps,
        .access = Access::write_only,
    };
}

}  // namespace canfdcom
