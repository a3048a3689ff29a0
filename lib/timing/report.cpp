#include "timing/report.hpp"

#include <array>
#include <cmath>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "timing/registers.hpp"
#include "timing/sja1000.hpp"
#include "timing/timing_margins.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

std::string row(std::string_view label, std::string_view text) {
    return fmt::format("{:<14}{}\n", label, text);
}

/// `83.333 kbit/s`, `16 MHz`
std::string with_unit(double rate, std::string_view unit) {
    const bool mega = rate >= 1e6;
    return fmt::format("{} {}{}", std::round(rate) / (mega ? 1e6 : 1e3), mega ? 'M' : 'k', unit);
}

std::string signed_percent(double percent) {
    return std::abs(percent) < 0.0005 ? "0%" : fmt::format("{:+.3f}%", percent);
}

/// The registers of one phase, without their names.
std::string registers_of(const BitTiming& timing, const Controller& controller, bool is_data) {
    if (controller.registers.empty()) return fmt::format("{:08X}", zlg::to_word(timing));
    if (is_data)
        return name_registers(controller, {timing, timing, usual_delay_offset(timing)})[1].second;
    std::string text;
    for (const auto& [name, value] : name_registers(controller, {timing}))
        text += (text.empty() ? "" : " ") + value;
    return text;
}

std::string describe_btr(sja1000::Btr btr) {
    return fmt::format("BTR0 = {:02X}, BTR1 = {:02X}", btr >> 8, btr & 0xFF);
}

std::string describe_preset(const Preset& preset, sja1000::Btr ours) {
    const std::string remark =
        preset.btr == ours
            ? "the same"
            : fmt::format("sample point {:.1f}%", sja1000::from_btr(preset.btr).sample_point());
    return row("Preset", fmt::format("{} in the {}'s manual ({})", describe_btr(preset.btr),
                                     preset.device, remark));
}

std::string describe_registers(const TimingReport& report) {
    const Controller& controller = *report.controller;
    const BitTiming& nominal = report.timing.nominal;
    const std::string clock = with_unit(nominal.clock, "Hz") + " clock";
    const std::string crystal = with_unit(2.0 * nominal.clock, "Hz") + " crystal";
    std::string text =
        row("Controller",
            fmt::format("{} with a {}", controller.title,
                        controller.halves_crystal ? crystal + " (" + clock + ")" : clock));
    if (controller.registers.empty()) {
        return zlg::can_write(nominal.clock)
                   ? text + row("String", zlg::format_string(report.timing))
                   : text;
    }
    std::string values;
    for (const auto& [name, value] : name_registers(controller, report.timing)) {
        values +=
            fmt::format("{}{} = {}", values.empty() ? "" : ", ", name,
                        controller.takes_counts ? std::to_string(parse_hex_value(value)) : value);
    }
    text += row("Registers", values);
    return report.preset ? text + describe_preset(*report.preset, sja1000::to_btr(nominal)) : text;
}

std::string describe_compensation(const BusTiming& timing) {
    if (!timing.delay_offset) return row("Delay", "not compensated");
    return row(
        "Delay",
        fmt::format("compensated, with an offset (TDCO) of {} clock periods or {:.0f} ns",
                    *timing.delay_offset, 1e9 * *timing.delay_offset / timing.nominal.clock));
}

/// One character a quantum. A short bit has a bar between all of them, and a long one is folded.
std::string draw_bit(const BitTiming& timing) {
    constexpr std::size_t width = 64;
    const std::string_view between = timing.quanta() < width / 2 ? "|" : "";
    std::string bit = "|";
    const auto add_segment = [&](char symbol, unsigned quanta) {
        for (unsigned i = 1; i <= quanta; ++i) (bit += symbol) += i < quanta ? between : "|";
    };
    add_segment('S', 1);
    add_segment('1', timing.tseg1);
    const std::size_t sample = bit.size() - 1;
    add_segment('2', timing.tseg2);

    std::string text;
    for (std::size_t start = 0; start < bit.size(); start += width) {
        text += row("", bit.substr(start, width));
        if (sample / width != start / width) continue;
        text += fmt::format("{:>{}}\n", "sample point ^", 15 + sample - start);
    }
    return text;
}

std::string describe_phase(std::string_view label, const BitTiming& timing,
                           const PhaseNotes& notes) {
    std::string rate = with_unit(timing.bitrate(), "bit/s");
    if (notes.wanted_bitrate)
        rate += ", error " + signed_percent(timing.error_from(*notes.wanted_bitrate));
    return row(label, rate) +
           row("Sample point", fmt::format("{:.1f}%{}", timing.sample_point(),
                                           timing.triple_sample ? ", sampled three times" : "")) +
           row("Quanta", fmt::format("{} of {} ns (BRP {}): sync 1, TSEG1 {}, TSEG2 {}; SJW {}",
                                     timing.quanta(), std::round(timing.quantum_ns() * 100) / 100,
                                     timing.brp, timing.tseg1, timing.tseg2, timing.sjw)) +
           draw_bit(timing);
}

std::string describe_margins(const TimingReport& report) {
    const TimingMargins margins = margins_of(report.timing);
    std::string tolerance =
        fmt::format("{:.2f}% for each oscillator (ISO 11898-1)", margins.tolerance);
    if (margins.tolerance_on_longest_bus < margins.tolerance) {
        tolerance += fmt::format(", {:.2f}% on the longest bus", margins.tolerance_on_longest_bus);
    }
    std::string text =
        row("Tolerance", tolerance) +
        row("Longest bus",
            fmt::format("{} m, with {} ns/m in the cable and {} ns in the transceivers",
                        margins.longest_bus, cable_delay_ns_per_metre, transceiver_delay_ns));
    if (const auto& guide = report.guide) {
        text += row("", fmt::format("{} m is the guide value in the {}'s manual", guide->metres,
                                    guide->device));
    }
    return text;
}

std::string describe_capacity(const TimingReport& report) {
    static constexpr std::array<std::string_view, 3> limits = {"", ", the device's own limit",
                                                               ", one each forward interval"};
    const Capacity& capacity = *report.capacity;
    std::string line = fmt::format("{} in {}: {} a frame", to_string(capacity.serial),
                                   capacity.mode, count_of(capacity.serial_bytes, "byte"));
    if (capacity.gap > Duration{}) {
        line += fmt::format(" and a gap of {:.3g} ms", to_milliseconds(capacity.gap));
    }
    const double load = report.bus_load();
    return row("Serial line", line) +
           row("Frames", fmt::format("{}, {}", describe_type(capacity.frame),
                                     count_of(capacity.frame.length, "data byte"))) +
           row("Capacity", fmt::format("{:.0f} frames/s{}", capacity.frames_per_second,
                                       limits[static_cast<std::size_t>(capacity.limit)])) +
           row("Drops", load < 100 ? fmt::format("above {:.1f}% bus load", load)
                                   : "none, even on a full bus");
}

std::string list_candidates(std::string_view heading, const PhaseNotes& notes,
                            const Controller& controller, bool is_data) {
    if (notes.candidates.empty()) return {};
    constexpr std::string_view columns = "{:<{}}{:>9}{:>9}{:>8}{:>8}{:>5}{:>7}{:>7}{:>5}\n";
    const std::size_t width = controller.takes_counts ? 12 : 9;
    const std::string_view title = &controller == &controllers::sja1000 ? "BTR"
                                   : controller.registers.empty()       ? "Word"
                                                                        : "Values";
    std::string text = fmt::format("\n{}, best first\n", heading) +
                       fmt::format(columns, title, width, "bit/s", "Error", "Sample", "Quanta",
                                   "BRP", "TSEG1", "TSEG2", "SJW");
    for (const BitTiming& timing : notes.candidates) {
        text += fmt::format(columns, registers_of(timing, controller, is_data), width,
                            timing.rounded_bitrate(),
                            signed_percent(timing.error_from(*notes.wanted_bitrate)),
                            fmt::format("{:.1f}%", timing.sample_point()), timing.quanta(),
                            timing.brp, timing.tseg1, timing.tseg2, timing.sjw);
    }
    return text;
}

}  // namespace

std::string format_text(const TimingReport& report) {
    const BusTiming& timing = report.timing;
    std::string text =
        describe_registers(report) + "\n" +
        describe_phase(timing.data ? "Arbitration" : "Bit rate", timing.nominal, report.nominal);
    if (timing.data) text += "\n" + describe_phase("Data phase", *timing.data, report.data);
    if (timing.data && can_compensate_delay(*report.controller))
        text += describe_compensation(timing);
    text += "\n" + describe_margins(report);
    if (report.capacity) text += "\n" + describe_capacity(report);
    return text + list_candidates("Candidates", report.nominal, *report.controller, false) +
           list_candidates("Candidates for the data phase", report.data, *report.controller, true);
}

std::string format_registers(const TimingReport& report) {
    std::string text;
    for (const auto& [name, value] : name_registers(*report.controller, report.timing))
        text += fmt::format("{}=0x{}\n", name, value);
    return text;
}

std::string format_ip_link(const BusTiming& timing, bool with_sjw) {
    const auto phase = [&](std::string_view prefix, const BitTiming& bit) {
        // The kernel cuts sample points to thousandths.
        std::string text =
            fmt::format("{0}bitrate {1} {0}sample-point 0.{2:03}", prefix, bit.rounded_bitrate(),
                        1000 * (1 + bit.tseg1) / bit.quanta());
        return with_sjw ? fmt::format("{} {}sjw {}", text, prefix, bit.sjw) : text;
    };
    std::string text = phase("", timing.nominal);
    if (timing.nominal.triple_sample) text += " triple-sampling on";
    if (timing.data) text += fmt::format(" {} fd on", phase("d", *timing.data));
    return text;
}

}  // namespace canfdcom
