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

namespace canfdcom::config {
namespace {

/// After Ctrl-C, which sets `is_stopped`, no further unit is begun.
void provision(const Configurator& configurator, const Contact& contact, const Settings& profile,
               UnitReport& report, bool& is_stopped) {
    try {
        if (is_stopped || stop_requested()) throw Interrupted();
        PortLink link(contact.port, configurator.first_line(contact));
        configurator.apply(link, contact, profile, report);
    } catch (const Interrupted& error) {
        is_stopped = true;
        report.error = fmt::format("{}: {}", report.port, with_advice(error));
    } catch (const IoError& error) {
        report.error = with_advice(error);
    }
}

void remind(const Configurator& configurator, const Contact& contact) {
    if (const std::string reminder = configurator.reminder(contact); !reminder.empty())
        say(reminder);
}

/// `written: extended and bitrate; sent but not confirmed: allow; not sent: baud`
std::string summarise(const std::vector<SettingReport>& settings) {
    const auto keys = [&](Outcome least, Outcome most) {
        std::vector<std::string> found;
        for (const SettingReport& setting : settings) {
            if (setting.outcome >= least && setting.outcome <= most) found.push_back(setting.key);
        }
        return list_of(found, "and");
    };
    const std::string written = keys(Outcome::sent, Outcome::verified);
    const std::string failed = keys(Outcome::failed, Outcome::failed);
    const std::string not_sent = keys(Outcome::not_sent, Outcome::not_sent);
    return "written: " + (written.empty() ? "nothing" : written) +
           (failed.empty() ? "" : "; sent but not confirmed: " + failed) +
           (not_sent.empty() ? "" : "; not sent: " + not_sent);
}

std::string to_text(const UnitReport& report) {
    const std::string port = escape_controls(report.port);
    std::string text;
    for (const SettingReport& setting : report.settings) {
        if (setting.outcome == Outcome::not_sent) continue;
        text += fmt::format("{}: {} = {}: {}\n", port, setting.key,
                            setting.value.empty() ? "[]" : setting.value, name_of(setting.outcome));
    }
    return text + fmt::format("{}: {}\n", port, report.error.empty() ? "done" : "failed");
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
    if (device.access == Access::write_only && is_unconfirmed) {
        say(fmt::format(
            "{} acknowledges nothing, so the settings were sent but cannot be confirmed",
            device.name));
    }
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
    const Device& device = unit.device != nullptr ? *unit.device : Settings{}.model();
    if (options.json) {
        facts.insert(facts.begin(), {"device", std::string(device.name)});
        facts.insert(facts.end(), held.begin(), held.end());
        print(to_json(facts));
    } else {
        for (const std::string& comment : comments) print("# " + escape_controls(comment) + "\n");
        print(profile_of(device_table(), device, held));
    }
    return ExitStatus::done;
}

ExitStatus run_diff(const Options& options) {
    const auto [profile, configurator] = load_job(options, "diff");
    const Contact contact = contact_for(options, profile, options.port, *configurator);
    remind(*configurator, contact);
    PortLink link(contact.port, configurator->first_line(contact));
    const Comparison comparison = configurator->diff(link, contact, profile);
    if (options.json) {
        print_report(to_json(comparison));
    } else {
        for (const auto& [key, wanted, held] : comparison.differences)
            print_report(fmt::format("{}: the device has {}, the profile {}\n", key, held, wanted));
        if (!comparison.unreadable.empty()) {
            say(fmt::format(
                "{}: these keys were not compared, because the {} cannot read them back: {}",
                options.port, profile.model().noun, list_of(comparison.unreadable, "and")));
        }
    }
    return comparison.differences.empty() ? ExitStatus::done : ExitStatus::incomplete;
}

ExitStatus run_apply(const Options& options) {
    const auto [profile, configurator] = load_job(options, "apply");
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

    remind(*configurator, contacts.front());
    std::vector<UnitReport> reports;
    bool is_stopped = false;
    for (const Contact& contact : contacts) {
        UnitReport& report = reports.emplace_back(UnitReport{contact.port, settings});
        provision(*configurator, contact, profile, report, is_stopped);
        if (!report.error.empty()) {
            for (const std::string_view line : split(report.error, '\n')) say(line);
            say(fmt::format("{}: {}", report.port, summarise(report.settings)));
        }
        print_report(options.json ? to_json(report) : to_text(report));
    }
    conclude(profile.model(), reports);
    const auto is_done = [](const UnitReport& report) { return report.error.empty(); };
    return std::ranges::all_of(reports, is_done) ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace canfdcom::config
