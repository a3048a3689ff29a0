#include <cmath>
#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "timing/registers.hpp"
#include "timing/report.hpp"
#include "timing/sja1000.hpp"
#include "timing/timing_margins.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

using Json = nlohmann::ordered_json;

/// Without a fraction where there is none, so that a shell can compute with it.
Json number(double value) {
    return value == std::floor(value) ? Json(std::llround(value)) : Json(value);
}

Json to_json(const BitTiming& timing, const PhaseNotes& notes, const Controller& controller) {
    Json json = {
        {"bitrate", number(timing.bitrate())},
        {"sample_point", number(timing.sample_point())},
        {"brp", timing.brp},
        {"tseg1", timing.tseg1},
        {"tseg2", timing.tseg2},
        {"sjw", timing.sjw},
        {"quanta", timing.quanta()},
    };
    if (notes.wanted_bitrate) json["error"] = number(timing.error_from(*notes.wanted_bitrate));
    if (controller.samples_thrice) json["triple_sample"] = timing.triple_sample;
    if (&controller == &controllers::sja1000) {
        const sja1000::Btr btr = sja1000::to_btr(timing);
        json["btr0"] = fmt::format("{:02X}", btr >> 8);
        json["btr1"] = fmt::format("{:02X}", btr & 0xFF);
    } else if (controller.registers.empty()) {
        json["word"] = fmt::format("{:08X}", zlg::to_word(timing));
    }
    return json;
}

Json phase_to_json(const BitTiming& timing, const PhaseNotes& notes, const Controller& controller) {
    Json json = to_json(timing, notes, controller);
    for (const BitTiming& candidate : notes.candidates) {
        json["candidates"].push_back(to_json(candidate, notes, controller));
    }
    return json;
}

}  // namespace

std::string format_json(const TimingReport& report) {
    const BusTiming& timing = report.timing;
    Json json = {{"clock", timing.nominal.clock}};
    json["nominal"] = phase_to_json(timing.nominal, report.nominal, *report.controller);
    if (timing.data) json["data"] = phase_to_json(*timing.data, report.data, *report.controller);
    if (report.controller->registers.empty() && zlg::can_write(timing.nominal.clock)) {
        json["zlg"] = zlg::format_string(timing);
    }
    for (const auto& [name, value] : name_registers(*report.controller, timing))
        json["registers"][std::string(name)] = value;
    if (timing.delay_offset) json["delay_offset"] = *timing.delay_offset;

    const TimingMargins margins = margins_of(timing);
    json["tolerance"] = margins.tolerance;
    json["longest_bus"] = margins.longest_bus;
    json["tolerance_on_longest_bus"] = margins.tolerance_on_longest_bus;
    if (report.guide) json["guide_bus_length"] = report.guide->metres;
    if (report.capacity) {
        json["capacity"] = {{"data_bytes", report.capacity->frame.length},
                            {"serial_bytes", report.capacity->serial_bytes},
                            {"frames_per_second", number(report.capacity->frames_per_second)},
                            {"bus_load", report.bus_load()}};
    }
    json["warnings"] = report.warnings;
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace canfdcom
