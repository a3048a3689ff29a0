#include "timing/timing_margins.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom {
namespace {

constexpr unsigned fewest_quanta = 8;
constexpr std::uint32_t fastest_arbitration = 1'000'000;

/// An SJW wider than a segment cannot be used in full.
unsigned usable_sjw(const BitTiming& timing) {
    return std::min({timing.sjw, timing.tseg1, timing.tseg2});
}

double tolerance_with(unsigned phase1, const BusTiming& timing) {
    const BitTiming& slow = timing.nominal;
    const double slow_bit = slow.quanta();
    const double buffer = std::min(phase1, slow.tseg2);
    double drift = std::min(
        usable_sjw(slow) / (10 * slow_bit),      // resynchronising after ten bits without an edge
        buffer / (13 * slow_bit - slow.tseg2));  // sampling the bit after an error flag
    if (timing.data) {
        const BitTiming& fast = *timing.data;
        const double fast_bit = fast.quanta();
        const double ratio = static_cast<double>(slow.brp) / fast.brp;
        drift = std::min({
            drift,
            // The same two, starting in the data phase.
            usable_sjw(fast) / (10 * fast_bit),
            buffer / ((6 * fast_bit - fast.tseg2) / ratio + 7 * slow_bit),
            // Switching to the data phase, with the coarser quantum's error.
            (usable_sjw(fast) - std::max(0.0, ratio - 1)) /
                ((2 * slow_bit - slow.tseg2) * ratio + fast.tseg2 + 4 * fast_bit),
        });
    }
    // Two nodes may be off in opposite directions.
    return std::max(0.0, 100 * drift / 2);
}

}  // namespace

TimingMargins margins_of(const BusTiming& timing) {
    const BitTiming& nominal = timing.nominal;
    const unsigned shortest_phase1 = usable_sjw(nominal);
    const unsigned longest_phase1 = std::max(shortest_phase1, nominal.tseg1 - 1);
    // In arbitration a bit must reach the farthest node, and that node's bit must come back.
    const double one_way_ns = (nominal.tseg1 - shortest_phase1) * nominal.quantum_ns() / 2;
    const double metres = (one_way_ns - transceiver_delay_ns) / cable_delay_ns_per_metre;
    return {.tolerance = tolerance_with(longest_phase1, timing),
            .longest_bus = static_cast<unsigned>(std::clamp(metres + 1e-6, 0.0, 1e9)),
            .tolerance_on_longest_bus = tolerance_with(shortest_phase1, timing)};
}

std::vector<std::string> broken_rules(const BitTiming& timing, const TimingLimits& limits) {
    std::vector<std::string> broken;
    if (timing.quanta() < fewest_quanta) {
        broken.push_back(
            fmt::format("a bit of {} quanta is coarse, and some controllers need {} or more",
                        timing.quanta(), fewest_quanta));
    }
    const auto at_most = [&](std::string_view name, unsigned value, std::string_view bound,
                             unsigned most) {
        if (value > most)
            broken.push_back(fmt::format("{} {} is above {} {}", name, value, bound, most));
    };
    at_most("SJW", timing.sjw, "TSEG1", timing.tseg1);
    at_most("SJW", timing.sjw, "TSEG2", timing.tseg2);
    constexpr std::string_view limit = "the controller's limit of";
    at_most("BRP", timing.brp, limit, limits.brp);
    at_most("TSEG1", timing.tseg1, limit, limits.tseg1);
    at_most("TSEG2", timing.tseg2, limit, limits.tseg2);
    at_most("SJW", timing.sjw, limit, limits.sjw);
    const auto at_least = [&](std::string_view name, unsigned value, unsigned least) {
        if (value < least)
            broken.push_back(fmt::format("{} {} is below {} {}", name, value, limit, least));
    };
    at_least("TSEG1", timing.tseg1, limits.least_tseg1);
    at_least("TSEG2", timing.tseg2, limits.least_tseg2);
    if (timing.brp % limits.brp_step != 0) {
        broken.push_back(
            fmt::format("BRP {} is not a multiple of {}", timing.brp, limits.brp_step));
    }
    if (timing.sample_point() < 50) {
        broken.push_back(
            fmt::format("the sample point of {:.1f}% lies in the first half of the bit",
                        timing.sample_point()));
    }
    return broken;
}

std::vector<std::string> broken_rules(const BusTiming& timing) {
    std::vector<std::string> broken;
    if (timing.nominal.error_from(fastest_arbitration) > largest_rate_error) {
        broken.emplace_back("CAN arbitrates at 1 Mbit/s at most");
    }
    if (timing.data && timing.data->bitrate() < timing.nominal.bitrate()) {
        broken.emplace_back("the data phase is slower than arbitration");
    }
    if (margins_of(timing).tolerance == 0) {
        broken.emplace_back("the prescalers differ so much that no oscillator tolerance is left");
    }
    return broken;
}

}  // namespace canfdcom
