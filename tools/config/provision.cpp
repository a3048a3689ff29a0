#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "profiles.hpp"
#include "provision/profile_writer.hpp"
#include "record_file.hpp"
#include "unit_output.hpp"

namespace canfdcom::config {
namespace {

void remind(const Configurator& configurator, const Contact& contact) {
    if (const std::string reminder = configurator.reminder(contact); !reminder.empty())
        say(reminder);
}

/// What remains to be said when all units have been tried.
void conclude(const Device& device, const std::vector<UnitReport>& reports) {
    std::vector<std::string> failed;
    bool has_written = false;
    bool is_unconfirmed = false;
    for (const UnitReport& report : reports) {
        if (!report.error.empty()) failed.push_back(report.port);
        for (const SettingReport& setting : report.settings) {
            // An unchanged value may be from an earlier run, and not in effect yet.
            has_written |= setting.outcome >= Outcome::sent || report.error.empty();
            is_unconfirmed |= setting.outcome == Outcome::sent && report.error.empty();
        }
    }
    if (device.access == Access::write_only && is_unconfirmed) say(unconfirmed_note(device));
    if (has_written && !driver_of(device).after_writing.empty())
        say(driver_of(device).after_writing);
    if (!failed.empty() && reports.size() > 1) {
        say(fmt::format("{} of {} units failed: {}", failed.size(), reports.size(),
                        list_of(failed, "and")));
    }
}

}  // namespace

ExitStatus run_read(const Options& options) {
    const Settings unit = described_unit(options);
    const auto configurator = configurator_for(options, unit, "read");
    const Contact contact = contact_for(options, unit, options.port, *configurator);
    remind(*configurator, contact);
    PortLink link(contact.port, configurator->first_line(contact));
    auto [held, facts, comments] = configurator->read(link, contact);
    const Device plain;
    const Device& device = unit.device != nullptr ? *unit.device : plain;
    if (options.json) {
        facts.insert(facts.begin(), {"device", std::string(device.name)});
        facts.append_range(held);
        print(to_json(facts));
    } else {
        for (const std::string& comment : comments) print("# " + escape_controls(comment) + "\n");
        print(profile_of(device_table(), device, held));
    }
    return ExitStatus::done;
}

ExitStatus run_diff(const Options& options) {
    if (!options.units.empty()) return compare_units(options);
    const auto [profile, configurator] = load_job(options, "diff");
    const Contact contact = contact_for(options, profile, options.port, *configurator);
    remind(*configurator, contact);
    PortLink link(contact.port, configurator->first_line(contact));
    const Comparison comparison = configurator->diff(link, contact, profile);
    if (options.json) {
        print_report(to_json(comparison));
    } else {
        print_report(to_text(comparison.differences, ""));
        if (!comparison.unreadable.empty()) {
            say(fmt::format(
                "{}: these keys were not compared, because the {} cannot read them back: {}",
                options.port, profile.model().noun, list_of(comparison.unreadable, "and")));
        }
    }
    return comparison.differences.empty() ? ExitStatus::done : ExitStatus::incomplete;
}

ExitStatus run_apply(const Options& options) {
    if (!options.units.empty()) return apply_to_units(options);
    const Job job = load_job(options, "apply");
    const Settings& profile = job.profile;
    const Configurator* configurator = job.configurator.get();
    const std::vector<SettingReport> settings = configurator->settings_to_write(profile);
    if (settings.empty())
        warn(name_of_input(options.profile) + ": the profile sets nothing in the device");
    if (options.dry_run) {
        const Contact contact = contact_for(options, profile, "", *configurator);
        for (const Fact& sent : configurator->dry_run(profile, contact))
            print(options.json ? to_json(Facts{sent}) : spell(sent) + "\n");
        return ExitStatus::done;
    }
    if (options.ports.empty()) throw UsageError("no port is named; give one or more, or --dry-run");
    std::vector<Contact> contacts;
    for (const std::string& port : options.ports) {
        contacts.push_back(contact_for(options, profile, port, *configurator));
        configurator->check_contact(profile, contacts.back());
    }

    RecordFile record(options.record);
    remind(*configurator, contacts.front());
    std::vector<UnitReport> reports;
    bool is_stopped = false;
    for (const Contact& contact : contacts) {
        Attempt attempt{"", std::string(profile.model().name), {contact.port, settings}};
        UnitReport& report = attempt.report;
        is_stopped = note_failure(contact.port, report.error, [&] {
            if (is_stopped || stop_requested()) throw Interrupted();
            PortLink link(contact.port, configurator->first_line(contact));
            if (!options.record.empty())
                attempt.serial_number = configurator->serial_number(link, contact);
            configurator->apply(link, contact, profile, report);
        });
        record.add(attempt);
        print_result(report.port, report, options.json ? to_json(report) : "");
        reports.push_back(report);
    }
    conclude(profile.model(), reports);
    const auto is_done = [](const UnitReport& report) { return report.error.empty(); };
    return std::ranges::all_of(reports, is_done) ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace canfdcom::config
