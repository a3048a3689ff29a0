#pragma once

#include <string>

#include "timing/bit_timing.hpp"

// What a timing leaves for drifting oscillators and for the signal's way along the cable. The
// two compete for TSEG1, which is the propagation segment and phase segment 1 in one.

namespace canfdcom {

inline constexpr double cable_delay_ns_per_metre = 5;

/// Out through one transceiver and in through another.
inline constexpr double transceiver_delay_ns = 150;

struct TimingMargins {
    /// How far each oscillator may be off by the conditions of ISO 11898-1, in percent, on a bus
    /// short enough for phase segment 1 to be as long as phase segment 2.
    double tolerance = 0;

    /// In metres, with phase segment 1 cut to SJW. Zero if the transceivers alone are too slow.
    unsigned longest_bus = 0;
    double tolerance_on_longest_bus = 0;
};

TimingMargins margins_of(const BusTiming& timing);

/// The rules of CAN, and the limits of the controller, that one phase breaks.
std::vector<std::string> broken_rules(const BitTiming& timing, const TimingLimits& limits);

/// Those that concern the rates, or both phases together.
std::vector<std::string> broken_rules(const BusTiming& timing);

}  // namespace canfdcom
