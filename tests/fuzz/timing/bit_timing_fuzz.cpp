// Rates, registers and timing strings: what is accepted can be explained, and reads back.

#include "base/error.hpp"
#include "base/values.hpp"
#include "require.hpp"
#include "timing/registers.hpp"
#include "timing/report.hpp"
#include "timing/sja1000.hpp"
#include "timing/timing_margins.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

/// Only the first reading may refuse; an error in what follows reaches the fuzzer.
template <typename Parse>
auto try_to(Parse parse, std::string_view text) -> std::optional<decltype(parse(text))> {
    try {
        return parse(text);
    } catch (const UsageError&) {
        return std::nullopt;
    }
}

void explain(TimingReport report, const TimingLimits& limits) {
    for (const auto& faults :
         {broken_rules(report.timing), broken_rules(report.timing.nominal, limits)}) {
        report.warnings.insert(report.warnings.end(), faults.begin(), faults.end());
    }
    format_text(report);
    format_ip_link(report.timing, true);
    require(!format_json(report).contains(":null"), "every figure is a number");
}

void read(std::string_view text) {
    if (const auto rate = try_to(parse_rate, text)) {
        require(parse_rate(format_rate(*rate)) == *rate, "a rate reads back");
    }
    if (const auto btr = try_to(sja1000::parse_btr, text)) {
        const BitTiming timing = sja1000::from_btr(*btr);
        require(sja1000::parse_btr(sja1000::format_btr(sja1000::to_btr(timing))) == *btr,
                "registers read back");
        explain({&controllers::sja1000, {timing}}, sja1000::limits);
    }
    for (const std::string_view name : controller_names()) {
        const Controller& controller = parse_controller(name);
        const auto parse = [&](std::string_view values) {
            return from_registers(controller, parse_registers(controller, values), 8'000'000);
        };
        const auto timing = try_to(parse, text);
        if (!timing) continue;
        const TimingReport report{&controller, *timing};
        require(parse(format_registers(report)) == *timing, "named registers read back");
        explain(report, controller.limits);
    }
    if (const auto string = try_to(zlg::parse_string, text)) {
        const zlg::ParsedString again = zlg::parse_string(zlg::format_string(string->timing));
        require(again.timing == string->timing, "a string reads back");
        require(again.mislabels.empty(), "our labels agree with our words");
        explain({.controller = &controllers::can_fd,
                 .timing = string->timing,
                 .warnings = string->mislabels},
                zlg::nominal_limits);
    }
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::read(canfdcom::as_text({data, size}));
    return 0;
}
