#include "profiles.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "cli/messages.hpp"
#include "common.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "provision/at/configurator.hpp"
#include "provision/at/plan.hpp"
#include "settings/layout/layout_file.hpp"
#include "settings/profile.hpp"

namespace canfdcom::config {
namespace {

/// Empty if neither --commands nor the profile at `profile_path` names a command set.
std::string path_of_set(const Options& options, const Settings& profile,
                        const std::string& profile_path) {
    const std::string& path = profile.commands;
    if (!options.command_set.empty() || path.empty()) return options.command_set;
    return path_beside(profile_path, path);
}

/// Nothing if the file is too large, which is a fault like any other.
std::optional<Bytes> read_within_limit(const std::string& path, Problems& faults) {
    try {
        return read_file(path, largest_profile);
    } catch (const UsageError&) {
        faults.push_back({{.place = name_of_input(path)},
                          fmt::format("larger than the limit of {} KiB", largest_profile / 1024)});
        return std::nullopt;
    }
}

/// Each file is read once, since every row of a table needs it and it may be stdin.
const std::optional<at::CommandSet>& read_set(const std::string& path, Problems& faults) {
    static std::map<std::string, std::pair<std::optional<at::CommandSet>, Problems>> files;
    const auto [file, is_new] = files.try_emplace(path);
    auto& [set, found] = file->second;
    const std::optional<Bytes> content = is_new ? read_within_limit(path, found) : std::nullopt;
    if (content) set = at::read_command_set(name_of_input(path), *content, found);
    faults.append_range(found);
    return set;
}

/// Nothing if the device has a protocol of its own.
std::optional<at::CommandSet> set_for(const Options& options, const Settings& profile,
                                      std::string_view command) {
    const std::string path =
        path_of_set(options, profile, options.unit ? options.profile_flag : options.profile);
    if (path.empty()) {
        require_command(named_device(profile.device), command);
        return at::built_in_set(*profile.device);
    }
    Problems faults;
    const std::optional<at::CommandSet>& set = read_set(path, faults);
    throw_if_any(faults);
    return set;
}

/// All that stands in the way of writing the profile.
Problems obstacles_to(const Settings& profile, const at::CommandSet& set, Problems& warnings) {
    Problems problems;
    const at::Plan plan = at::make_plan(set, profile, problems);
    problems.append_range(plan.unknown_values);
    warnings.append_range(plan.side_effects);
    sort_by_line(problems);
    return problems;
}

/// A report's line numbers refer to the profile, so those of another file go into the text.
void add_from_other_file(Problems& to, Problems problems, const std::string& profile_name,
                         const std::string& key = "commands") {
    sort_by_line(problems);
    for (const Problem& problem : problems)
        to.push_back({{.place = profile_name, .key = key}, with_advice(to_message(problem))});
}

void check_with_named_set(const Settings& profile, const std::string& path, CheckReport& report) {
    Problems faults;
    const std::optional<at::CommandSet>& set = read_set(path, faults);
    add_from_other_file(report.faults, faults, report.profile);
    if (!set || !report.faults.empty()) return;
    add_from_other_file(report.warnings, set->doubts, report.profile);
    report.faults = obstacles_to(profile, *set, report.warnings);
}

/// Gives only warnings, because the profile may be meant for the tools that convert.
void check_with_built_in_set(const Settings& profile, CheckReport& report) {
    const std::optional<at::CommandSet> set = at::built_in_set(*profile.device);
    if (!set) return;
    for (const auto& [origin, reason, advice] : obstacles_to(profile, *set, report.warnings))
        report.warnings.push_back({origin, "apply cannot write this: " + reason, advice});
}

void check_named_layout(Settings profile, const std::string& path, CheckReport& report) {
    Problems faults;
    try {
        layout::load_layout(profile, path, faults);
    } catch (const Error& error) {
        faults.push_back(profile.problem("layout", error.what()));
    }
    const auto is_own = [&](const Problem& fault) {
        return fault.origin.place.starts_with(report.profile + ":");
    };
    std::ranges::copy_if(faults, std::back_inserter(report.faults), is_own);
    std::erase_if(faults, is_own);
    add_from_other_file(report.faults, faults, report.profile, "layout");
}

CheckReport check_layout_alone(const std::string& name, ByteView content) {
    CheckReport report{.profile = name};
    layout::read_layout(name, content, report.faults);
    sort_by_line(report.faults);
    return report;
}

CheckReport check_set_alone(const std::string& name, ByteView content) {
    CheckReport report{.profile = name};
    report.warnings = at::read_command_set(name, content, report.faults).doubts;
    sort_by_line(report.faults);
    return report;
}

}  // namespace

CheckReport check_file(const Options& options, const std::string& path) {
    const std::string name = name_of_input(path);
    CheckReport too_large{.profile = name};
    const std::optional<Bytes> content = read_within_limit(path, too_large.faults);
    if (!content) return too_large;
    if (path == options.command_set) return check_set_alone(name, *content);
    if (layout::is_layout_file(*content)) return check_layout_alone(name, *content);

    const auto [profile, report, doubts] = check_content(options, path, *content, {});
    const auto shows_a_set = [](const Problem& fault) { return fault.origin.key == "format"; };
    if (!profile.is_given("device") && std::ranges::any_of(report.faults, shows_a_set))
        return check_set_alone(name, *content);
    return report;
}

CheckedProfile check_content(const Options& options, const std::string& path, ByteView content,
                             const Overrides& row) {
    Overrides overrides = options.overrides;
    overrides.append_range(row);
    CheckedProfile checked = check_profile(device_table(), name_of_input(path), content,
                                           options.device, !options.command_set.empty(), overrides);
    auto& [profile, report, doubts] = checked;
    if (const std::string set = path_of_set(options, profile, path); !set.empty()) {
        check_with_named_set(profile, set, report);
    } else if (profile.device != nullptr && report.faults.empty()) {
        check_with_built_in_set(profile, report);
    }
    check_named_layout(profile, path, report);
    return checked;
}

Settings load_profile(const Options& options, const std::string& path) {
    const Bytes text = path.empty() ? Bytes{} : read_file(path, largest_profile);
    const auto [settings, report, doubts] =
        check_profile(device_table(), name_of_input(path), text, options.device,
                      !options.command_set.empty(), options.overrides);
    throw_if_any(report.faults);
    // Traps do not matter where the profile only names the unit.
    for (const Problem& warning : path == options.profile ? report.warnings : doubts)
        warn(to_message(warning));
    return settings;
}

std::unique_ptr<Configurator> make_configurator(const Options& options, const Settings& profile,
                                                std::string_view command) {
    std::optional<at::CommandSet> set = set_for(options, profile, command);
    return set ? at::make_configurator(std::move(*set))
               : driver_of(*profile.device).make_configurator();
}

std::unique_ptr<Configurator> configurator_for(const Options& options, const Settings& profile,
                                               std::string_view command) {
    std::optional<at::CommandSet> set = set_for(options, profile, command);
    if (!set) return driver_of(*profile.device).make_configurator();
    for (const Problem& doubt : set->doubts) warn(to_message(doubt));
    Problems problems;
    const at::Plan plan = command == "read" ? at::Plan{} : at::make_plan(*set, profile, problems);
    throw_if_any(problems);
    for (const Problem& effect : command == "apply" ? plan.side_effects : Problems{})
        warn(to_message(effect));
    return at::make_configurator(std::move(*set));
}

Job load_job(const Options& options, std::string_view command) {
    Settings profile = load_profile(options, options.profile);
    auto configurator = configurator_for(options, profile, command);
    return {std::move(profile), std::move(configurator)};
}

}  // namespace canfdcom::config
