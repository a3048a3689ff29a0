#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "io/file.hpp"
#include "provision/profile_writer.hpp"

namespace canfdcom::config {
namespace {

void provision(const Provisioner& provisioner, const Contact& contact, const Settings& profile,
               UnitReport& report) {
    try {
        if (stop_requested()) throw Interrupted();
        const Connection connection(provisioner, contact);
        provision(*connection.unit, profile, provisioner.plan(profile), report);
    } catch (const Interrupted& error) {
        report.error = fmt::format("{}: {}", report.port, error.what());
    } catch (const IoError& error) {
        report.error = error.what();
    }
}

/// `written: extended and bitrate; unknown: allow; not sent: baud`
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

}  // namespace

ExitStatus run_read(const Options& options) {
    require_command(named_device(options), "read");
    const Connection connection = connect(options);
    const Facts held = connection.unit->held();
    auto [facts, comments] = connection.unit->identify();
    if (options.json) {
        facts.insert(facts.begin(), {"device", std::string(options.device->name)});
        facts.insert(facts.end(), held.begin(), held.end());
        print(to_json(facts));
    } else {
        for (const std::string& comment : comments) print("# " + escape_controls(comment) + "\n");
        print(profile_of(*options.device, held));
    }
    return ExitStatus::done;
}

ExitStatus run_diff(const Options& options) {
    const Settings profile = load_profile(options, "diff");
    const auto provisioner = profile.device->make_provisioner();
    const Connection connection(*provisioner,
                                contact_for(options, *profile.device, options.port, &profile));
    const Comparison comparison = compare(provisioner->plan(profile), connection.unit->held());
    if (options.json) {
        print_report(to_json(comparison));
    } else {
        for (const auto& [key, wanted, held] : comparison.differences)
            print_report(fmt::format("{}: the device has {}, the profile {}\n", key, held, wanted));
        if (!comparison.unreadable.empty()) {
            say(fmt::format("{}: not compared, as the {} cannot read them back: {}", options.port,
                            profile.device->noun, list_of(comparison.unreadable, "and")));
        }
    }
    return comparison.differences.empty() ? ExitStatus::done : ExitStatus::incomplete;
}

ExitStatus run_apply(const Options& options) {
    const Settings profile = load_profile(options, "apply");
    const Device& device = *profile.device;
    const auto provisioner = device.make_provisioner();
    const Plan plan = provisioner->plan(profile);
    if (plan.empty()) warn(name_of_input(options.profile) + ": sets nothing in the device");
    if (options.dry_run) {
        for (const Bytes& packet : provisioner->packets(profile, contact_for(options, device, "")))
            print(options.json ? to_json(Facts{{"packet", to_hex(packet)}})
                               : to_hex(packet) + "\n");
        return ExitStatus::done;
    }
    if (options.ports.empty()) throw UsageError("no port is named; give one or more, or --dry-run");
    std::vector<Contact> contacts;
    for (const std::string& port : options.ports) {
        contacts.push_back(contact_for(options, device, port, &profile));
        provisioner->check_contact(profile, contacts.back());
    }

    std::vector<std::string> failed;
    for (const Contact& contact : contacts) {
        const std::string& port = contact.port;
        UnitReport report{port, settings_in(plan)};
        provision(*provisioner, contact, profile, report);
        if (!report.error.empty()) {
            say(report.error);
            say(fmt::format("{}: {}", port, summarise(report.settings)));
            failed.push_back(port);
        }
        print_report(options.json ? to_json(report) : to_text(report));
    }
    if (device.access == Access::write_only && failed.size() < options.ports.size())
        say(fmt::format("{} acknowledges nothing, so what was sent cannot be confirmed",
                        device.name));
    if (!failed.empty() && options.ports.size() > 1) {
        say(fmt::format("{} of {} units failed: {}", failed.size(), options.ports.size(),
                        list_of(failed, "and")));
    }
    return failed.empty() ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace canfdcom::config
