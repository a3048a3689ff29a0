#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "bittiming/options.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"
#include "settings/capacity.hpp"
#include "timing/registers.hpp"
#include "timing/timing_margins.hpp"

namespace canfdcom::bittiming {
namespace {

std::string list_rates(const std::vector<std::uint32_t>& rates) {
    std::vector<std::string> names(rates.size());
    std::ranges::transform(rates, names.begin(), format_rate);
    return list_of(names);
}

TimingGoal adjust(TimingGoal goal, const PhaseOptions& phase) {
    goal.sample_point = phase.sample_point.value_or(goal.sample_point);
    if (phase.sjw) goal.sjw = phase.sjw;
    return goal;
}

/// The limit of the controller that keeps it from the rate; empty if it is the clock that does.
std::string limit_hit(const TimingGoal& goal) {
    const TimingLimits& limits = goal.limits;
    const double periods = static_cast<double>(goal.clock) / goal.bitrate;
    const unsigned most_quanta = 1 + limits.tseg1 + limits.tseg2;
    if (periods > limits.brp * most_quanta) {
        return fmt::format("its prescaler goes up to {}, and a bit has at most {} quanta",
                           limits.brp, most_quanta);
    }
    if (periods < limits.brp_step * fewest_quanta_for(goal)) {
        return fmt::format("a bit needs at least {} clock periods, and would have {:.3g}",
                           limits.brp_step * fewest_quanta_for(goal), periods);
    }
    TimingGoal wider = goal;
    wider.limits.brp = static_cast<unsigned>(periods);
    if (!find_timings(wider).empty()) return fmt::format("its prescaler goes up to {}", limits.brp);
    wider.limits.brp_step = 1;
    return find_timings(wider).empty() ? "" : "its prescaler must be even";
}

/// Says why if there are none.
std::vector<BitTiming> candidates_for(const TimingGoal& goal, std::string_view what,
                                      const Options& options, const Request& request) {
    std::vector<BitTiming> timings = find_timings(goal);
    if (!timings.empty()) return timings;
    const std::string limit = limit_hit(goal);
    const bool is_assumed = options.controller == nullptr && request.settings.device == nullptr;
    say(fmt::format(
        "{}a clock of {}Hz cannot make a {} of {} within {}%{}{}; the nearest it can make is "
        "{}{}{}",
        limit.empty() ? "" : fmt::format("the {} controller with ", request.controller->title),
        format_rate(goal.clock), what, format_rate(goal.bitrate), largest_rate_error,
        goal.sjw > 1U ? fmt::format(" with an SJW of {}", *goal.sjw) : "",
        limit.empty() ? "" : ": " + limit, list_rates(nearest_bitrates(goal)),
        is_assumed ? "; for another controller, give --controller" : "",
        suggest_unit(goal.bitrate)));
    return timings;
}

std::optional<TimingReport> search(const Options& options, const Request& request) {
    const Controller& controller = *request.controller;
    const std::uint32_t rate = *request.settings.bitrate;
    const auto data_rate = request.settings.data_bitrate;
    TimingGoal nominal =
        adjust(controller.usual_goal(request.clock, rate, data_rate.has_value()), options.nominal);
    nominal.triple_sample = options.triple_sample;

    TimingReport report{
        &controller, {}, {rate, candidates_for(nominal, "bit rate", options, request)}};
    if (report.nominal.candidates.empty()) return std::nullopt;
    report.timing.nominal = report.nominal.candidates.front();

    if (data_rate) {
        TimingGoal data =
            adjust(controller.usual_goal(request.clock, *data_rate, true), options.data);
        data.limits = controller.data_limits.value();
        report.data = {data_rate, candidates_for(data, "data bit rate", options, request)};
        if (report.data.candidates.empty()) return std::nullopt;
        report.timing = *find_fd_timing(nominal, data);
        if (can_compensate_delay(controller))
            report.timing.delay_offset = usual_delay_offset(*report.timing.data);
    }
    if (!options.all) report.nominal.candidates = report.data.candidates = {};
    return report;
}

BusTiming read_registers(const std::string& text, const Request& request) try {
    return from_registers(*request.controller, parse_registers(*request.controller, text),
                          request.clock);
} catch (const UsageError& error) {
    throw UsageError(fmt::format("--registers: {}", error.what()));
}

std::optional<TimingReport> look_up_preset(std::uint32_t rate) {
    const Device& device = device_with_tables();
    if (const auto btr = device.timing_tables->preset(rate)) {
        return TimingReport{&controllers::sja1000, {sja1000::from_btr(*btr)}, {rate, {}}};
    }
    say(fmt::format("the {} has no preset for {}; leave out --preset, or use {}{}", device.name,
                    format_rate(rate), list_rates(device.timing_tables->preset_bitrates()),
                    suggest_unit(rate)));
    return std::nullopt;
}

std::optional<TimingReport> find_timing(const Options& options, const Request& request) {
    if (options.zlg) {
        return TimingReport{.controller = &controllers::can_fd,
                            .timing = options.zlg->timing,
                            .warnings = options.zlg->mislabels};
    }
    if (options.registers)
        return TimingReport{request.controller, read_registers(*options.registers, request)};
    if (const auto btr = request.settings.btr) {
        return TimingReport{&controllers::sja1000, {sja1000::from_btr(*btr, request.clock)}};
    }
    return options.preset ? look_up_preset(*request.settings.bitrate) : search(options, request);
}

/// What the manual of the named device has for a rate that we have searched for.
std::optional<Preset> preset_beside(const Options& options, const Request& request) {
    const Settings& settings = request.settings;
    const Device* device = settings.device;
    if (device == nullptr || device->timing_tables == nullptr || options.preset || settings.btr ||
        options.registers || !settings.bitrate || request.clock != sja1000::usual_clock)
        return std::nullopt;
    const auto btr = device->timing_tables->preset(*settings.bitrate);
    return btr ? std::optional{Preset{device->name, *btr}} : std::nullopt;
}

std::optional<Capacity> find_capacity(const Options& options, const Settings& settings) {
    const auto by_flag = [&](std::string_view key) {
        return settings.origin_of(key).source == Origin::Source::flag;
    };
    if (!by_flag("baud") && !by_flag("mode") && !options.length) return capacity_of(settings);

    const Mode& mode = require_mode(settings);
    if (options.length && !is_valid_length(*options.length, settings.fd)) {
        throw UsageError(fmt::format("--length: no {} frame has {} data bytes",
                                     settings.fd ? "CAN FD" : "classic", *options.length));
    }
    if (const auto capacity = capacity_of(settings, options.length)) return capacity;
    throw UsageError(fmt::format(
        "{} does not pass {}frames to the serial line, so there is no capacity to compute",
        mode.name, options.length ? "such " : ""));
}

void add_warnings(TimingReport& report, Format format) {
    const BusTiming& timing = report.timing;
    const Controller& controller = *report.controller;
    const double tolerance = margins_of(timing).tolerance;
    const auto check = [&](std::string_view place, const BitTiming& phase, const PhaseNotes& notes,
                           const TimingLimits& limits) {
        std::vector<std::string> faults = broken_rules(phase, limits);
        const double error =
            notes.wanted_bitrate ? std::abs(phase.error_from(*notes.wanted_bitrate)) : 0;
        if (tolerance > 0 && error > tolerance) {
            faults.push_back(
                fmt::format("the rate is off by {:.2f}%, more than the tolerance of {:.2f}%", error,
                            tolerance));
        }
        for (const std::string& fault : faults)
            report.warnings.push_back(fmt::format("{}{}", place, fault));
    };
    check(timing.data ? "arbitration: " : "", timing.nominal, report.nominal, controller.limits);
    if (timing.data)
        check("data phase: ", *timing.data, report.data, controller.data_limits.value());
    for (std::string& fault : broken_rules(timing)) report.warnings.push_back(std::move(fault));

    // Transceivers for CAN FD may take this long to return a bit.
    constexpr double longest_loop_delay_ns = 255;
    if (timing.data && can_compensate_delay(controller) && !timing.delay_offset &&
        (1 + timing.data->tseg1) * timing.data->quantum_ns() < longest_loop_delay_ns) {
        report.warnings.emplace_back(
            "data phase: without delay compensation, a transmitter may check a bit before it has "
            "come back; the compensation needs a prescaler of 1 or 2");
    }
    if (format == Format::slcan && timing.nominal.clock != sja1000::usual_clock) {
        report.warnings.emplace_back(
            "most SLCAN adapters assume a 16 MHz crystal for these registers");
    }
}

/// The SJA1000 is only our default, and a clock of the user's own may belong to another chip.
void warn_of_other_controllers(const TimingReport& report) {
    constexpr std::uint32_t fastest_crystal = 24'000'000;
    const BitTiming& timing = report.timing.nominal;
    if (report.controller != &controllers::sja1000) return;
    if (timing.clock > fastest_crystal / 2) {
        warn(
            "this timing is for an SJA1000, which takes no crystal above 24 MHz; name your "
            "controller with --controller");
    } else if (timing.tseg2 < controllers::mcp2515.limits.least_tseg2) {
        warn(
            "this timing is for an SJA1000, and an MCP2515 cannot have it; name your controller "
            "with --controller");
    }
}

/// One line for the timing or, with --all, for each candidate.
template <typename FormatLine>
std::string lines_of(const TimingReport& report, const FormatLine& format_line) {
    if (report.nominal.candidates.empty()) return format_line(report.timing) + "\n";
    std::string text;
    for (const BitTiming& candidate : report.nominal.candidates) {
        text += format_line(BusTiming{candidate, report.timing.data}) + "\n";
    }
    return text;
}

std::string format_report(const TimingReport& report, const Options& options) {
    if (options.format == Format::text) return format_text(report);
    if (options.format == Format::json) return format_json(report);
    if (options.format == Format::registers) return format_registers(report);
    return lines_of(report, [&](const BusTiming& timing) {
        if (options.format == Format::zlg) return zlg::format_string(timing);
        if (options.format == Format::ip_link)
            return format_ip_link(timing, options.nominal.sjw || options.data.sjw);
        const sja1000::Btr btr = sja1000::to_btr(timing.nominal);
        return options.format == Format::btr ? sja1000::format_btr(btr)
                                             : fmt::format("s{:04X}", btr);
    });
}

ExitStatus run(const Options& options) {
    const Request request = resolve(options);
    const std::optional<Capacity> capacity = find_capacity(options, request.settings);
    std::optional<TimingReport> report = find_timing(options, request);
    if (!report) return ExitStatus::incomplete;
    report->capacity = capacity;
    report->preset = preset_beside(options, request);
    const Device& guide = device_with_tables();
    if (const auto metres = guide.timing_tables->bus_length(report->bitrate()))
        report->guide = {guide.name, *metres};
    add_warnings(*report, options.format);
    print(format_report(*report, options));
    for (const std::string& warning : report->warnings) warn(warning);
    if (options.controller == nullptr && request.settings.device == nullptr &&
        (options.crystal || options.clock) && !request.settings.btr)
        warn_of_other_controllers(*report);
    return ExitStatus::done;
}

}  // namespace
}  // namespace canfdcom::bittiming

int main(int argc, char** argv) {
    using namespace canfdcom;
    bittiming::Options options;
    return run_tool({"canfdcom-bittiming", "Compute and explain CAN bit timing.",
                     [&](Command& command) { declare(command, options); },
                     [&] { return bittiming::run(options); }},
                    argc, argv);
}
