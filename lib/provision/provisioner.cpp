#include "provision/provisioner.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {
namespace {

void mark(UnitReport& report, std::string_view key, Outcome outcome) {
    std::ranges::find(report.settings, key, &SettingReport::key)->outcome = outcome;
}

void mark(UnitReport& report, const Step& step, Outcome outcome) {
    for (const SettingReport& setting : step.settings) mark(report, setting.key, outcome);
}

/// A unit may give a value in its reply and still not keep it.
void check_kept(Unit& unit, const Device& device, const Plan& written, UnitReport& report) {
    const std::vector<Difference> lost = compare(written, unit.held()).differences;
    if (lost.empty()) return;
    for (const Difference& difference : lost) mark(report, difference.key, Outcome::failed);
    throw IoError(fmt::format("{}: {} did not stick: the {} has {}, not {}", report.port,
                              lost[0].key, device.noun, lost[0].found, lost[0].wanted));
}

void take_step(Unit& unit, const Settings& profile, const Step& step, UnitReport& report) {
    const Comparison comparison = compare({step}, unit.held());
    if (comparison.differences.empty() && comparison.unreadable.empty())
        return mark(report, step, Outcome::unchanged);
    mark(report, step, Outcome::failed);
    mark(report, step, unit.write(step, profile));
    unit.settle();
}

}  // namespace

void Unit::lacks(std::string_view function) {
    throw UsageError(fmt::format("the device has no {} function", function));
}

std::vector<SettingReport> settings_in(const Plan& plan) {
    std::vector<SettingReport> settings;
    for (const Step& step : plan)
        settings.insert(settings.end(), step.settings.begin(), step.settings.end());
    return settings;
}

Comparison compare(const Plan& plan, const Facts& held) {
    Comparison comparison;
    for (const SettingReport& wanted : settings_in(plan)) {
        const auto found = std::ranges::find(held, wanted.key, &Fact::first);
        if (found == held.end()) {
            comparison.unreadable.push_back(wanted.key);
        } else if (spell(*found) != wanted.value) {
            comparison.differences.push_back({wanted.key, wanted.value, spell(*found)});
        }
    }
    return comparison;
}

void provision(Unit& unit, const Settings& profile, const Plan& plan, UnitReport& report) {
    const auto move = std::ranges::find_if(plan, &Step::moves_line);
    const Plan safe_steps(plan.begin(), move);
    unit.settle();
    for (const Step& step : safe_steps) take_step(unit, profile, step, report);
    unit.read_again();
    check_kept(unit, *profile.device, safe_steps, report);
    if (move == plan.end()) return;
    take_step(unit, profile, *move, report);
    check_kept(unit, *profile.device, plan, report);
}

}  // namespace canfdcom
