#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/inputs.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "profiles.hpp"
#include "provision/at/empty_set.hpp"
#include "provision/profile_writer.hpp"
#include "provision/sheet.hpp"
#include "settings/limits.hpp"
#include "units.hpp"

namespace canfdcom::config {
namespace {

std::uint32_t fastest(const Rates& rates) {
    return rates.listed.empty() ? rates.most : std::ranges::max(rates.listed);
}

std::string describe(const Device& device) {
    constexpr std::array<std::string_view, 3> protocols = {"unpublished", "published; write-only",
                                                           "published; reads and writes"};
    return fmt::format(
        "{:<12}{}\n  modes     {}\n  serial    {}; {}\n  CAN       {}{}\n  protocol  {}\n  "
        "commands  {}\n",
        device.name, device.product, describe_modes(device), describe_bauds(device.bauds),
        describe_formats(device), describe_bitrates(device.bitrates),
        device.has_key("data-bitrate") ? "; CAN FD to " + format_rate(fastest(device.data_bitrates))
                                       : "",
        protocols[static_cast<std::size_t>(device.access)], list_commands(device));
}

/// In JSON, a line number refers to the profile.
void move_rows_into_text(CheckReport& report, const std::string& table) {
    for (Problems* problems : {&report.faults, &report.warnings}) {
        for (Problem& problem : *problems) {
            if (!problem.origin.place.starts_with(table)) continue;
            problem.reason = to_message(problem).to_string();
            problem.origin.line = 0;
        }
    }
}

void tell(const CheckReport& report) {
    for (const Problem& fault : report.faults) say(to_message(fault));
    for (const Problem& warning : report.warnings) warn(to_message(warning));
    if (!report.faults.empty()) return;
    print_report(fmt::format(
        "{}: valid{}{}\n", escape_controls(report.profile),
        report.device != nullptr ? fmt::format(" for {}", report.device->name) : "",
        report.warnings.empty() ? "" : ", with " + count_of(report.warnings.size(), "warning")));
}

}  // namespace

ExitStatus run_devices(const Options& options) {
    std::string text;
    for (const Device& device : listed(device_table())) {
        text += options.json ? to_json(device, commands_of(device))
                             : (text.empty() ? "" : "\n") + describe(device);
    }
    print(text);
    return ExitStatus::done;
}

ExitStatus run_defaults(const Options& options) {
    print(default_profile(named_device(options.device)));
    return ExitStatus::done;
}

ExitStatus run_commands(const Options& options) {
    const Device& device = named_device(options.device);
    if (driver_of(device).make_configurator != nullptr) require_command(device, "commands");
    print(device.command_set.empty() ? at::empty_command_set(device)
                                     : std::string(device.command_set));
    return ExitStatus::done;
}

ExitStatus run_check(const Options& options) {
    bool all_valid = true;
    const bool all_read = for_each_input(options.profiles, [&](const std::string& path) {
        CheckReport report = options.units.empty() ? check_file(options, path)
                                                   : check_units(options, path, "check").report;
        if (options.json && !options.units.empty())
            move_rows_into_text(report, name_of_input(options.units));
        for (Problem& fault : report.faults)
            fault.reason = with_advice(Message(fault.reason, std::exchange(fault.advice, {})));
        all_valid = all_valid && report.faults.empty();
        if (options.json) return print_report(to_json(report));
        tell(report);
    });
    if (!all_read) return ExitStatus::failed;
    return all_valid ? ExitStatus::done : ExitStatus::bad_usage;
}

ExitStatus run_sheet(const Options& options) {
    const Settings profile = load_profile(options, options.profile);
    const Device& device = named_device(profile.device);
    require_command(device, "sheet");
    const Sheet sheet = driver_of(device).make_sheet(profile);
    if (!options.json) {
        print(to_text(sheet));
        return ExitStatus::done;
    }
    for (const SheetRow& row : sheet.rows) {
        print(to_json(Facts{{"page", std::string(row.page)},
                            {"name", row.name},
                            {"label", std::string(row.label)},
                            {"value", row.value},
                            {"given", row.given}}));
    }
    return ExitStatus::done;
}

}  // namespace canfdcom::config
