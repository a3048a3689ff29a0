#pragma once

#include <optional>

#include "settings/settings.hpp"
#include "timing/capacity.hpp"

namespace canfdcom {

/// For frames of `length` data bytes, by default the most. Empty if no mode is set, or if it passes
/// on no such frame, as modbus-slave never does.
std::optional<Capacity> capacity_of(const Settings& settings,
                                    std::optional<std::size_t> length = {});

}  // namespace canfdcom
