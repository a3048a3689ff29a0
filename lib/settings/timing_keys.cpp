#include "settings/timing_keys.hpp"

#include <cmath>
#include <map>
#include <tuple>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

bool fits(const BitTiming& timing, const TimingLimits& limits) {
    return timing.brp <= limits.brp && timing.tseg1 <= limits.tseg1 &&
           timing.tseg2 <= limits.tseg2 && timing.sjw <= limits.sjw;
}

TimingGoal goal_of(std::uint32_t rate, std::optional<double> sample_point,
                   const TimingLimits& limits) {
    TimingGoal goal = zlg::usual_goal(rate, limits);
    goal.sample_point = sample_point.value_or(goal.sample_point);
    return goal;
}

std::optional<BusTiming> search_timing(const Settings& settings) {
    // The string sets both rates, so there is none if a rate that is in use is not given.
    if (!settings.bitrate || (settings.brs && !settings.data_bitrate)) return std::nullopt;
    const TimingGoal nominal =
        goal_of(*settings.bitrate, settings.sample_point, zlg::nominal_limits);
    if (settings.data_bitrate) {
        return find_fd_timing(
            nominal, goal_of(*settings.data_bitrate, settings.data_sample_point, zlg::data_limits));
    }
    const std::vector<BitTiming> timings = find_timings(nominal);
    return timings.empty() ? std::nullopt : std::optional{BusTiming{timings.front()}};
}

/// The search is slow, and most rows of a table of units ask for the same timing.
std::optional<BusTiming> computed_timing(const Settings& settings) {
    const std::tuple goal{settings.bitrate, settings.sample_point, settings.data_bitrate,
                          settings.data_sample_point, settings.brs};
    static std::map<std::remove_const_t<decltype(goal)>, std::optional<BusTiming>> known;
    const auto [found, is_new] = known.try_emplace(goal);
    if (is_new) found->second = search_timing(settings);
    return found->second;
}

void take_rate(Settings& settings, std::string_view key, std::optional<std::uint32_t>& rate,
               const BitTiming& phase, Problems& problems) {
    if (!rate) rate = phase.rounded_bitrate();
    if (std::abs(phase.error_from(*rate)) <= largest_rate_error) return;
    problems.push_back(settings.problem(
        "timing", fmt::format("the string sets {} to {}, not {}", key,
                              format_rate(phase.rounded_bitrate()), format_rate(*rate))));
}

}  // namespace

std::string parse_timing(std::string_view text) {
    const auto [timing, mislabels] = zlg::parse_string(text);
    if (!mislabels.empty()) throw UsageError(mislabels.front());
    if (timing.nominal.clock != zlg::usual_clock) {
        throw UsageError(
            fmt::format("the clock must be {} MHz", zlg::usual_clock / zlg::megahertz));
    }
    if (!fits(timing.nominal, zlg::nominal_limits) ||
        !fits(timing.data.value(), zlg::data_limits)) {
        throw UsageError(
            "a register value is too large for the controller; see canfdcom-bittiming(1)");
    }
    return zlg::format_string(timing);
}

double parse_sample_point(std::string_view text, double least, double most) {
    if (text.starts_with("0.") && !text.ends_with('%'))
        return std::round(1e6 * parse_decimal(text, least / 100, most / 100)) / 1e4;
    if (text.ends_with('%')) text.remove_suffix(1);
    return parse_decimal(text, least, most);
}

bool is_part_of_timing(std::string_view key) {
    return key.ends_with("bitrate") || key.ends_with("sample-point");
}

bool has_tuned_timing(const Settings& settings) {
    return settings.timing || settings.sample_point || settings.data_sample_point;
}

std::optional<std::string> timing_string(const Settings& settings) {
    if (settings.timing) return settings.timing;
    const std::optional<BusTiming> timing = computed_timing(settings);
    return timing ? std::optional{zlg::format_string(*timing)} : std::nullopt;
}

void complete_timing(Settings& settings, Problems& problems) {
    const auto refuse = [&](const char* key, bool applies, const char* reason) {
        if (applies && settings.is_given(key)) problems.push_back(settings.problem(key, reason));
    };
    if (!settings.timing) {
        refuse("sample-point", !settings.bitrate, "set bitrate too");
        refuse("sample-point", settings.bitrate && settings.brs && !settings.data_bitrate,
               "the timing string sets both rates; set data-bitrate too");
        refuse("data-sample-point", !settings.bitrate || !settings.data_bitrate,
               "set bitrate and data-bitrate too");
        return;
    }
    for (const char* key : {"sample-point", "data-sample-point"})
        refuse(key, true, "timing sets the sample points too; keep one");
    // A flag overrides the profile's string.
    const auto is_flag = [&](const char* key) {
        return settings.origin_of(key).source > settings.origin_of("timing").source;
    };
    const BusTiming timing = zlg::parse_string(*settings.timing).timing;
    if (!is_flag("bitrate"))
        take_rate(settings, "bitrate", settings.bitrate, timing.nominal, problems);
    if (!is_flag("data-bitrate") && (settings.brs || settings.data_bitrate))
        take_rate(settings, "data-bitrate", settings.data_bitrate, timing.data.value(), problems);
}

void find_timing_traps(const Settings& settings, Problems& warnings) {
    const auto timing = has_tuned_timing(settings) ? computed_timing(settings) : std::nullopt;
    if (!timing) return;
    const auto check = [&](const char* key, std::optional<double> wanted, const BitTiming& phase) {
        if (!wanted || std::abs(phase.sample_point() - *wanted) <= 1) return;
        warnings.push_back(settings.problem(
            key, fmt::format("at this bit rate, the nearest possible sample point is {:.1f}%",
                             phase.sample_point())));
    };
    check("sample-point", settings.sample_point, timing->nominal);
    if (timing->data) check("data-sample-point", settings.data_sample_point, *timing->data);
}

}  // namespace canfdcom
