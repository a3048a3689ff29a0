#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace canfdcom {

/// How a controller divides one bit. All counts are real ones, not the registers' minus one.
struct BitTiming {
    std::uint32_t clock = 0;  // in Hz, before the prescaler
    unsigned brp = 1;         // clock periods in a quantum
    unsigned tseg1 = 1;       // quanta between the sync quantum and the sample point
    unsigned tseg2 = 1;       // quanta after the sample point
    unsigned sjw = 1;
    bool triple_sample = false;

    constexpr unsigned quanta() const { return 1 + tseg1 + tseg2; }
    constexpr double quantum_ns() const { return 1e9 * brp / clock; }
    constexpr double bitrate() const { return static_cast<double>(clock) / (brp * quanta()); }
    std::uint32_t rounded_bitrate() const;

    /// In percent, as are all sample points, errors and tolerances.
    constexpr double sample_point() const { return 100.0 * (1 + tseg1) / quanta(); }
    constexpr double error_from(std::uint32_t rate) const {
        return 100 * (bitrate() - rate) / rate;
    }

    bool operator==(const BitTiming&) const = default;
};

/// The timing of a whole frame.
struct BusTiming {
    BitTiming nominal;
    std::optional<BitTiming> data{};  // for CAN FD

    /// With delay compensation, a transmitter checks each of its data bits this many clock periods
    /// after that bit has come back from the transceiver.
    std::optional<unsigned> delay_offset{};

    bool operator==(const BusTiming&) const = default;
};

/// The largest and the smallest counts that a controller takes.
struct TimingLimits {
    unsigned brp;
    unsigned tseg1;
    unsigned tseg2;
    unsigned sjw;
    unsigned least_tseg1 = 1;
    unsigned least_tseg2 = 1;
    unsigned brp_step = 1;
};

/// What one phase should be.
struct TimingGoal {
    std::uint32_t clock = 0;
    TimingLimits limits{};
    std::uint32_t bitrate = 0;
    double sample_point = 0;
    std::optional<unsigned> sjw{};  // the widest that fits if not given
    bool triple_sample = false;
};

/// A timing further than this from its rate does not count as meeting it.
inline constexpr double largest_rate_error = 0.5;

/// What CiA advises, and Linux follows.
constexpr double advised_sample_point(std::uint32_t bitrate) {
    if (bitrate <= 500'000) return 87.5;
    return bitrate <= 800'000 ? 80 : 75;
}

/// Every timing that meets the rate, best first: by rate error, then by distance from the sample
/// point, with those that pass it last, then by more quanta.
std::vector<BitTiming> find_timings(const TimingGoal& goal);

/// A timing for both phases whose prescalers are as close as they can be at no cost in rate
/// accuracy, and little in either sample point. Empty if a phase cannot be met.
std::optional<BusTiming> find_fd_timing(const TimingGoal& nominal, const TimingGoal& data);

/// The offset that checks a data bit at its sample point. Nothing up to 1 Mbit/s, where no
/// compensation is needed, or with a prescaler above 2, for which ISO 11898-1 has none.
std::optional<unsigned> usual_delay_offset(const BitTiming& data);

/// The fewest quanta that a bit can have.
unsigned fewest_quanta_for(const TimingGoal& goal);

/// The closest rates below and above the goal's that the controller can make, if there are any.
std::vector<std::uint32_t> nearest_bitrates(const TimingGoal& goal);

}  // namespace canfdcom
