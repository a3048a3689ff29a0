#pragma once

#include <string>
#include <string_view>

#include "timing/bit_timing.hpp"

// The bit timing registers of the SJA1000, which many converters and adapters take.

namespace canfdcom::sja1000 {

/// BTR0 in the high byte, BTR1 in the low.
using Btr = std::uint16_t;

/// Half of the usual 16 MHz crystal.
inline constexpr std::uint32_t usual_clock = 8'000'000;
inline constexpr TimingLimits limits = {.brp = 64, .tseg1 = 16, .tseg2 = 8, .sjw = 4};

/// The usual clock, CiA's sample point and an SJW of 1.
constexpr TimingGoal usual_goal(std::uint32_t bitrate) {
    return {usual_clock, limits, bitrate, advised_sample_point(bitrate), 1};
}

Btr to_btr(const BitTiming& timing);
BitTiming from_btr(Btr btr, std::uint32_t clock = usual_clock);

/// `03 1C`
std::string format_btr(Btr btr);

/// `031C`, `0x031C`, `03 1C` or `0x03,0x1C`. Throws UsageError.
Btr parse_btr(std::string_view text);

/// The best timing for usual_goal(), if any meets the rate.
std::optional<Btr> best_btr(std::uint32_t bitrate);

}  // namespace canfdcom::sja1000
