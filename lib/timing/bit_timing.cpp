#include "timing/bit_timing.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace canfdcom {
namespace {

/// How much further from its goal a sample point may move for the sake of a shared prescaler.
constexpr double sample_point_leeway = 5;

// A resynchronisation lengthens TSEG1 or shortens TSEG2 by up to SJW, so neither may be shorter.
unsigned shortest_segment(const TimingGoal& goal, unsigned least) {
    return std::max(goal.sjw.value_or(1), least);
}

/// Calls `visit` with each prescaler and number of quanta that the controller has.
template <typename Visit>
void for_each_bit_length(const TimingGoal& goal, const Visit& visit) {
    const unsigned most_quanta = 1 + goal.limits.tseg1 + goal.limits.tseg2;
    for (unsigned brp = goal.limits.brp_step; brp <= goal.limits.brp; brp += goal.limits.brp_step) {
        for (unsigned quanta = fewest_quanta_for(goal); quanta <= most_quanta; ++quanta) {
            visit(brp, quanta, static_cast<double>(goal.clock) / (brp * quanta));
        }
    }
}

double rate_miss(const BitTiming& timing, const TimingGoal& goal) {
    return std::abs(timing.error_from(goal.bitrate));
}

double sample_point_miss(const BitTiming& timing, const TimingGoal& goal) {
    return std::abs(timing.sample_point() - goal.sample_point);
}

/// Only whole tenths count, so that asking for 83.3% finds five sixths.
bool samples_late(const BitTiming& timing, const TimingGoal& goal) {
    const unsigned tenths = 1000 * (1 + timing.tseg1) / timing.quanta();
    return tenths / 10.0 > goal.sample_point;
}

auto rank(const BitTiming& timing, const TimingGoal& goal) {
    return std::tuple{rate_miss(timing, goal), samples_late(timing, goal),
                      sample_point_miss(timing, goal), timing.brp};
}

/// The best timing with each prescaler, where it is nearly as good as the best of all.
std::vector<BitTiming> good_timings(const TimingGoal& goal) {
    std::vector<BitTiming> good;
    for (const BitTiming& timing : find_timings(goal)) {
        const BitTiming& best = good.empty() ? timing : good.front();
        if (rate_miss(timing, goal) > rate_miss(best, goal) ||
            samples_late(timing, goal) != samples_late(best, goal) ||
            sample_point_miss(timing, goal) > sample_point_miss(best, goal) + sample_point_leeway) {
            break;
        }
        if (!std::ranges::contains(good, timing.brp, &BitTiming::brp)) good.push_back(timing);
    }
    return good;
}

}  // namespace

std::uint32_t BitTiming::rounded_bitrate() const {
    return static_cast<std::uint32_t>(std::llround(bitrate()));
}

std::vector<BitTiming> find_timings(const TimingGoal& goal) {
    const TimingLimits& limits = goal.limits;
    const unsigned least_tseg1 = shortest_segment(goal, limits.least_tseg1);
    const unsigned least_tseg2 = shortest_segment(goal, limits.least_tseg2);
    std::vector<BitTiming> timings;
    for_each_bit_length(goal, [&](unsigned brp, unsigned quanta, double rate) {
        if (100 * std::abs(rate - goal.bitrate) > largest_rate_error * goal.bitrate) return;
        for (unsigned tseg2 = least_tseg2; tseg2 <= limits.tseg2 && tseg2 + least_tseg1 < quanta;
             ++tseg2) {
            const unsigned tseg1 = quanta - 1 - tseg2;
            if (tseg1 > limits.tseg1) continue;
            const unsigned sjw = goal.sjw.value_or(std::min({tseg1, tseg2, limits.sjw}));
            timings.push_back({goal.clock, brp, tseg1, tseg2, sjw, goal.triple_sample});
        }
    });
    std::ranges::sort(timings, {}, [&](const BitTiming& timing) { return rank(timing, goal); });
    return timings;
}

std::optional<BusTiming> find_fd_timing(const TimingGoal& nominal, const TimingGoal& data) {
    std::vector<BusTiming> pairs;
    const std::vector<BitTiming> data_timings = good_timings(data);
    for (const BitTiming& slow : good_timings(nominal)) {
        for (const BitTiming& fast : data_timings) pairs.push_back({slow, fast});
    }
    if (pairs.empty()) return std::nullopt;
    // Unequal quanta cause a phase error where the rate switches.
    return std::ranges::min(pairs, {}, [&](const BusTiming& pair) {
        const auto [finer, coarser] = std::minmax(pair.nominal.brp, pair.data->brp);
        return std::tuple{
            static_cast<double>(coarser) / finer,
            sample_point_miss(pair.nominal, nominal) + sample_point_miss(*pair.data, data), finer};
    });
}

std::optional<unsigned> usual_delay_offset(const BitTiming& data) {
    if (data.rounded_bitrate() <= 1'000'000 || data.brp > 2) return std::nullopt;
    return data.brp * (1 + data.tseg1);
}

unsigned fewest_quanta_for(const TimingGoal& goal) {
    return 1 + shortest_segment(goal, goal.limits.least_tseg1) +
           shortest_segment(goal, goal.limits.least_tseg2);
}

std::vector<std::uint32_t> nearest_bitrates(const TimingGoal& goal) {
    std::optional<double> below;
    std::optional<double> above;
    for_each_bit_length(goal, [&](unsigned /*brp*/, unsigned /*quanta*/, double rate) {
        if (rate < goal.bitrate) below = std::max(rate, below.value_or(rate));
        if (rate > goal.bitrate) above = std::min(rate, above.value_or(rate));
    });
    std::vector<std::uint32_t> rates;
    for (const std::optional<double>& rate : {below, above}) {
        if (rate) rates.push_back(static_cast<std::uint32_t>(std::llround(*rate)));
    }
    return rates;
}

}  // namespace canfdcom
