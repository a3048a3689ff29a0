#pragma once

#include "analysis/history/bus_history.hpp"
#include "base/output.hpp"

namespace canfdcom {

/// Writes one line for each ID that differs, and returns how many do. The histories must not keep
/// directions apart, since the logs may come from different programs.
std::size_t write_differences(const BusHistory& good, const BusHistory& other, Output& output);

}  // namespace canfdcom
