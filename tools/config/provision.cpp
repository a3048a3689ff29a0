#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "commands.hpp"
#include "common.hpp"
#include "devices/modbus_hub/provisioning.hpp"
#include "devices/usb_can_a/provisioning.hpp"
#include "io/file.hpp"
#include "provision/profile_writer.hpp"

namespace canfdcom::config {
namespace {

bool is_hub(const Settings& profile) {
    return profile.is_device("modbus-hub");
}

/// The hub's baud and parity are one packet. Returns the one that must be sent as it is now
/// although no flag says what that is.
std::string_view unknown_half_of_line(const Settings& profile, const Settings& now) {
    if (!is_hub(profile) || profile.is_given("baud") == profile.is_given("parity")) return {};
    const std::string_view omitted = profile.is_given("baud") ? "parity" : "baud";
    return now.is_given(omitted) ? std::string_view{} : omitted;
}

ExitStatus print_packets(const Options& options, const Settings& profile, const Settings& now) {
    if (const auto key = unknown_half_of_line(profile, now); !key.empty()) {
        warn(fmt::format("the hub's {0} is taken to be the factory's; if it is not, give --{0}",
                         key));
    }
    for (const Bytes& packet :
         is_hub(profile) ? hub::packets(profile, now.serial) : usbcan::packets(profile))
        print(options.json ? to_json(Facts{{"packet", to_hex(packet)}}) : to_hex(packet) + "\n");
    return ExitStatus::done;
}

void check_ports(const Options& options, const Settings& profile, const Settings& now) {
    if (options.ports.empty()) throw UsageError("no port is named; give one or more, or --dry-run");
    const std::string_view key = unknown_half_of_line(profile, now);
    for (const std::string& port : options.ports) {
        if (has_serial_line(port) || key.empty()) continue;
        throw UsageError(
            fmt::format("{0}: baud and parity are set together, and over TCP the hub's {1} "
                        "cannot be found; add it to the profile or give --{1}",
                        port, key));
    }
}

void provision(const Options& options, const Settings& profile, const Settings& now,
               UnitReport& report) {
    try {
        if (stop_requested()) throw Interrupted();
        if (is_hub(profile)) {
            Hub found(options, report.port, profile.serial);
            hub::provision(found.client, profile, report.settings);
            if (profile.is_given("baud") || profile.is_given("parity")) {
                say(fmt::format("{}: logged in again at {}", report.port,
                                to_string(found.client.line())));
            }
        } else {
            PortLink link(report.port, now.serial);
            usbcan::provision(link, profile, report.settings);
        }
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
    Hub found(options, options.port);
    const hub::CanSettings settings = found.client.settings();
    const std::string version = found.client.read_version();
    if (options.json) {
        print(to_json(Facts{{"device", std::string(options.device->name)},
                            {"version", version},
                            {"bitrate", settings.bitrate},
                            {"extended", settings.extended},
                            {"single-shot", settings.single_shot}}));
    } else {
        const auto line =
            found.search.port_has_line ? std::optional(found.client.line()) : std::nullopt;
        print(hub_profile(settings, version, line));
    }
    return ExitStatus::done;
}

ExitStatus run_diff(const Options& options) {
    const Settings profile = load_profile(options, "diff");
    const Hub found(options, options.port, profile.serial);
    const Comparison comparison = hub::compare(profile, found.client.settings());
    if (options.json) {
        print_report(to_json(comparison));
    } else {
        for (const auto& [key, wanted, held] : comparison.differences)
            print_report(fmt::format("{}: the device has {}, the profile {}\n", key, held, wanted));
        if (!comparison.unreadable.empty()) {
            say(fmt::format("{}: not compared, as the hub cannot read them back: {}", options.port,
                            list_of(comparison.unreadable, "and")));
        }
    }
    return comparison.differences.empty() ? ExitStatus::done : ExitStatus::incomplete;
}

ExitStatus run_apply(const Options& options) {
    const Settings profile = load_profile(options, "apply");
    const Settings now = options.line.resolve(profile.device);
    const std::vector<SettingReport> plan =
        is_hub(profile) ? hub::plan(profile) : usbcan::plan(profile);
    if (plan.empty()) warn(name_of_input(options.profile) + ": sets nothing in the device");
    if (options.dry_run) return print_packets(options, profile, now);
    check_ports(options, profile, now);

    std::vector<std::string> failed;
    for (const std::string& port : options.ports) {
        UnitReport report{port, plan};
        provision(options, profile, now, report);
        if (!report.error.empty()) {
            say(report.error);
            say(fmt::format("{}: {}", port, summarise(report.settings)));
            failed.push_back(port);
        }
        print_report(options.json ? to_json(report) : to_text(report));
    }
    if (!is_hub(profile) && failed.size() < options.ports.size())
        say("usb-can-a acknowledges nothing, so what was sent cannot be confirmed");
    if (!failed.empty() && options.ports.size() > 1) {
        say(fmt::format("{} of {} units failed: {}", failed.size(), options.ports.size(),
                        list_of(failed, "and")));
    }
    return failed.empty() ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace canfdcom::config
