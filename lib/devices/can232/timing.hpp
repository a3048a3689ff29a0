#pragma once

#include "timing/controller.hpp"
#include "timing/sja1000.hpp"

// The tables of bit timing in the manual.

namespace canfdcom::can232 {

extern const TimingTables timing_tables;

std::optional<sja1000::Btr> preset(std::uint32_t bitrate);

/// The preset, or else the best timing, if any meets the rate.
std::optional<sja1000::Btr> btr_for(std::uint32_t bitrate);

}  // namespace canfdcom::can232
