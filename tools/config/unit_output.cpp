#include "unit_output.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "common.hpp"

namespace canfdcom::config {
namespace {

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

std::string outcomes_of(const std::string& name, const UnitReport& report) {
    std::string text;
    for (const SettingReport& setting : report.settings) {
        if (setting.outcome == Outcome::not_sent) continue;
        text += fmt::format("{}: {} = {}: {}\n", name, setting.key,
                            setting.value.empty() ? "[]" : setting.value, name_of(setting.outcome));
    }
    return text + fmt::format("{}: {}\n", name, report.error.empty() ? "done" : "failed");
}

}  // namespace

bool note_failure(const std::string& port, std::string& error, const std::function<void()>& work) {
    try {
        work();
    } catch (const Interrupted& stop) {
        error = fmt::format("{}: {}", port, with_advice(stop));
        return true;
    } catch (const IoError& failure) {
        error = with_advice(failure);
    }
    return false;
}

void print_result(const std::string& name, const UnitReport& report, const std::string& json) {
    if (!report.error.empty()) {
        for (const std::string_view line : split(report.error, '\n')) say(line);
        say(fmt::format("{}: {}", name, summarise(report.settings)));
    }
    print_report(json.empty() ? outcomes_of(escape_controls(name), report) : json);
}

std::string to_text(const std::vector<Difference>& differences, std::string_view lead) {
    std::string text;
    for (const auto& [key, wanted, held] : differences) {
        text += fmt::format("{}{}: the device has {}, the profile {}\n", lead, key,
                            escape_controls(held), wanted);
    }
    return text;
}

std::string unconfirmed_note(const Device& device) {
    return fmt::format("{} acknowledges nothing, so the settings were sent but cannot be confirmed",
                       device.name);
}

std::string list_units(std::vector<std::string> names) {
    constexpr std::size_t most_names = 20;
    if (const std::size_t count = names.size(); count > most_names + 1) {
        names.resize(most_names);
        names.push_back(fmt::format("{} more", count - most_names));
    }
    return list_of(names, "and");
}

}  // namespace canfdcom::config
