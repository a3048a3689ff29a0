#include "settings/acceptance.hpp"

namespace canfdcom {
namespace {

/// The acceptance filter of an SJA1000, which ignores a mask bit of 1.
bool passes_mask(const FilterSettings& filter, const Frame& frame) {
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
    if (filter.extended_only && !frame.extended) return false;
    if (const auto own_filter = settings.model().accepts) return own_filter(filter, frame);
    if (filter.allow && !matches(*filter.allow, frame)) return false;
    if (filter.block && matches(*filter.block, frame)) return false;
    return passes_mask(filter, frame);
}

}  // namespace canfdcom
