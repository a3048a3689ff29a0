#pragma once

#include "analysis/history/bus_history.hpp"
#include "base/output.hpp"

namespace canfdcom {

/// One row for each ID, and then what happened, in order of time. It fits 80 columns.
void write_summary(const BusHistory& history, Output& output);

}  // namespace canfdcom
