#include "settings/acceptance.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

/// The usb-can-a stores bare numbers, which meet frames of either type.
bool is_listed(const IdList& list, const Frame& frame, bool by_number) {
    return std::ranges::any_of(list, [&](const IdRule& rule) {
        return by_number && rule.is_single() ? rule.id == frame.id : rule.matches(frame);
    });
}

bool passes_usbcan_mask(const FilterSettings& filter, const Frame& frame) {
    const std::uint32_t compared = filter.mask.value_or(0) & max_id(frame.extended);
    return ((frame.id ^ filter.code.value_or(0)) & compared) == 0;
}

bool passes_can232_mask(const FilterSettings& filter, const Frame& frame) {
    const std::uint32_t code = filter.code.value_or(0);
    const std::uint32_t compared = ~filter.mask.value_or(0xFFFFFFFF);
    if (!filter.dual) return ((frame.id ^ code) & compared & max_id(frame.extended)) == 0;

    const std::uint32_t bits = frame.extended ? frame.id >> 13 : frame.id;
    const std::uint32_t width = frame.extended ? 0xFFFF : max_standard_id;
    const auto half_accepts = [&](unsigned shift) {
        return ((bits ^ code >> shift) & compared >> shift & width) == 0;
    };
    return half_accepts(0) || half_accepts(16);
}

}  // namespace

bool accepts(const Settings& settings, const Frame& frame) {
    const FilterSettings& filter = settings.filter;
    const bool is_usbcan = settings.mode == Mode::usbcan || settings.mode == Mode::usbcan20;
    if (filter.extended_only && !frame.extended) return false;
    if (filter.allow && !is_listed(*filter.allow, frame, is_usbcan)) return false;
    if (filter.block && is_listed(*filter.block, frame, is_usbcan)) return false;
    return is_usbcan ? passes_usbcan_mask(filter, frame) : passes_can232_mask(filter, frame);
}

}  // namespace canfdcom
