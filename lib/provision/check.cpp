#include "provision/check.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "provision/traps.hpp"
#include "settings/limits.hpp"
#include "settings/profile.hpp"
#include "timing/sja1000.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom {
namespace {

void check_timing(const Settings& settings, std::string_view key, const TimingGoal& goal,
                  Problems& faults) {
    const bool refused_already =
        std::ranges::any_of(faults, [&](const Problem& fault) { return fault.origin.key == key; });
    if (refused_already) return;
    // The search is slow, and most rows of a table of units have the same rates.
    static std::map<std::tuple<const Device*, std::string, std::uint32_t>, bool> can_make;
    const auto [known, is_new] =
        can_make.try_emplace({settings.device, std::string(key), goal.bitrate});
    if (is_new) known->second = !find_timings(goal).empty();
    if (known->second) return;
    std::vector<std::string> nearest;
    for (const std::uint32_t rate : nearest_bitrates(goal)) nearest.push_back(format_rate(rate));
    faults.push_back(
        {settings.origin_of(key),
         fmt::format("the clock of {} cannot make {}; the nearest is {}", settings.device->name,
                     format_rate(goal.bitrate), list_of(nearest))});
}

/// Within its range, a device takes only the rates that divide its clock.
void check_timings(const Settings& settings, Problems& faults) {
    const auto& rate = settings.bitrate;
    if (settings.device == nullptr) return;
    const Device& device = *settings.device;
    const bool has_preset =
        rate && device.timing_tables != nullptr && device.timing_tables->preset(*rate);
    if (device.controller == &controllers::sja1000 && rate && !has_preset)
        check_timing(settings, "bitrate", sja1000::usual_goal(*rate), faults);
    if (device.controller != &controllers::can_fd || settings.timing) return;
    if (rate)
        check_timing(settings, "bitrate", zlg::usual_goal(*rate, zlg::nominal_limits), faults);
    if (settings.data_bitrate) {
        check_timing(settings, "data-bitrate",
                     zlg::usual_goal(*settings.data_bitrate, zlg::data_limits), faults);
    }
}

}  // namespace

CheckedProfile check_profile(DeviceTable devices, const std::string& name, ByteView content,
                             const Device* device, bool has_command_set,
                             const Overrides& overrides) {
    Draft draft{devices};
    Settings& settings = draft.settings;
    Problems& faults = draft.faults;
    read_profile(name, content, draft);
    for (const Override& one : overrides) {
        std::erase_if(draft.doubts,
                      [&](const Problem& doubt) { return doubt.origin.key == one.key->name; });
        draft.assign(*one.key, one.value, one.origin);
    }
    if (device != nullptr) settings.device = device;
    // A file that is not TOML has a fault with no key. It may still name a device.
    const auto hides_device = [](const Problem& fault) {
        return fault.origin.key.empty() || fault.origin.key == "device";
    };
    const bool needs_device =
        !has_command_set && settings.commands.empty() && !settings.is_given("layout");
    if (settings.device == nullptr && needs_device && std::ranges::none_of(faults, hides_device)) {
        faults.push_back(
            {{.place = name},
             fmt::format("no device is named; start with a line such as device = \"{}\"",
                         names_of(devices, [](const Device& known) {
                             return known.access == Access::read_and_write;
                         }).front())});
    }
    complete_and_check(draft);
    check_timings(settings, faults);

    Problems warnings = faults.empty() ? find_traps(settings) : Problems{};
    warnings.append_range(draft.doubts);
    for (Problem& warning : warnings) {
        if (warning.origin.line == 0) warning.origin.place = name + ": " + warning.origin.place;
    }
    sort_by_line(faults);
    sort_by_line(warnings);
    return {settings, {name, settings.device, faults, warnings}, draft.doubts};
}

}  // namespace canfdcom
