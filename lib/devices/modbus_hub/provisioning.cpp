#include "devices/modbus_hub/driver.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "devices/modbus_hub/client.hpp"

namespace canfdcom::hub {
namespace {

Facts facts_of(const CanSettings& can) {
    return {{"bitrate", can.bitrate}, {"extended", can.extended}, {"single-shot", can.single_shot}};
}

/// One packet sets both baud and parity, so the one that the profile omits is sent as it is now.
SerialLine new_line(const Settings& profile, SerialLine line) {
    if (profile.is_given("baud")) line.baud = profile.serial.baud;
    if (profile.is_given("parity")) line.parity = profile.serial.parity;
    return line;
}

/// `baud` or `parity`, if the profile sets only the other one and no flag gives this one.
std::string_view unknown_half_of_line(const Settings& profile, const Settings& now) {
    if (profile.is_given("baud") == profile.is_given("parity")) return {};
    const std::string_view omitted = profile.is_given("baud") ? "parity" : "baud";
    return now.is_given(omitted) ? std::string_view{} : omitted;
}

std::vector<SettingReport> stored_settings(const Settings& profile) {
    auto settings = given_settings(profile, {"extended", "single-shot", "bitrate", "allow"});
    if (profile.is_given("label")) settings.push_back({"label", profile.label});
    return settings;
}

std::vector<SettingReport> line_settings(const Settings& profile) {
    return given_settings(profile, {"baud", "parity"});
}

std::pair<Function, Bytes> request_for(std::string_view key, const Settings& profile) {
    if (key == "extended") return {Function::frame_type, {static_cast<Byte>(profile.extended)}};
    if (key == "single-shot")
        return {Function::send_mode, {static_cast<Byte>(profile.single_shot)}};
    if (key == "bitrate") return {Function::bitrate, {rate_code(*profile.bitrate)}};
    if (key == "label")
        return {Function::write_version, {profile.label.begin(), profile.label.end()}};
    return {Function::filter, filter_data(*profile.filter.allow)};
}

Search search_for(const Contact& contact) {
    Search search{.hint = contact.hint.value_or(factory_line),
                  .port_has_line = contact.port_has_line};
    if (contact.now.is_given("baud")) search.baud = contact.now.serial.baud;
    if (contact.now.is_given("parity")) search.parity = contact.now.serial.parity;
    return search;
}

Client find_hub(Link& link, const Contact& contact) {
    Client hub(link, search_for(contact), contact.timeout);
    if (hub.line() != lines_to_try(search_for(contact))[0])
        contact.say(fmt::format("{}: found the hub at {}", link.name(), to_string(hub.line())));
    return hub;
}

/// The label is the version text, which takes a request of its own.
Facts held_by(Client& hub, bool with_label) {
    Facts held = facts_of(hub.settings());
    if (with_label) held.emplace_back("label", hub.read_version());
    return held;
}

/// A port that takes no notice of the line, such as a pseudo-terminal, answers at any.
std::vector<Difference> compare_line(Client& hub, const Contact& contact, const Settings& profile) {
    Settings found;
    found.serial = hub.line();
    std::vector<Difference> differences;
    bool is_told = false;
    for (const SettingReport& wanted : line_settings(profile)) {
        const std::string held = value_of(found, *find_key(wanted.key)).value().text;
        if (held == wanted.value) continue;
        differences.push_back({wanted.key, wanted.value, held});
        is_told |= contact.now.is_given(wanted.key);
    }
    if (differences.empty() || !contact.port_has_line) return {};
    if (!is_told && hub.answers_at(new_line(profile, found.serial))) return {};
    return differences;
}

class HubConfigurator final : public Configurator {
    Snapshot read(Link& link, const Contact& contact) const override {
        Client hub = find_hub(link, contact);
        const std::string text = hub.read_version();
        Snapshot snapshot{facts_of(hub.settings()),
                          {{"version", text}},
                          {fmt::format("Read from a hub of version \"{}\".", text),
                           "Its serial line and filter cannot be read back, so this profile does "
                           "not change them."}};
        if (contact.port_has_line)
            snapshot.comments.push_back(fmt::format("It answered at {}.", to_string(hub.line())));
        return snapshot;
    }

    /// read() leaves the label out, or a profile that was read would give it to other hubs.
    Facts identifying_values(Link& link, const Contact& contact) const override {
        Client hub = find_hub(link, contact);
        return held_by(hub, true);
    }

    std::string reminder(const Contact& /*contact*/) const override {
        return "sending the hub's packets; another kind of converter would put these bytes on the "
               "bus";
    }

    Comparison diff(Link& link, const Contact& contact, const Settings& profile) const override {
        Client hub = find_hub(link, contact);
        Comparison comparison =
            compare(settings_to_write(profile), held_by(hub, profile.is_given("label")));
        for (const Difference& difference : compare_line(hub, contact, profile)) {
            comparison.differences.push_back(difference);
            std::erase(comparison.unreadable, difference.key);
        }
        return comparison;
    }

    void apply(Link& link, const Contact& contact, const Settings& profile,
               UnitReport& report) const override {
        Client hub = find_hub(link, contact);
        for (const SettingReport& setting : stored_settings(profile)) {
            const auto changes =
                those_to_write(report.settings, {setting}, held_by(hub, setting.key == "label"));
            if (changes.empty()) continue;
            mark(report.settings, changes, Outcome::failed);
            const auto [function, data] = request_for(setting.key, profile);
            if (function == Function::write_version) {
                hub.write_version(profile.label);
            } else {
                hub.write(function, data);
            }
            mark(report.settings, changes,
                 function == Function::filter ? Outcome::acknowledged : Outcome::verified);
        }
        hub.login();
        verify(report.settings, facts_of(hub.settings()), report.port, "hub");

        // A failure can put the hub out of reach, so the line comes last.
        const std::vector<SettingReport> line = line_settings(profile);
        if (line.empty()) return;
        mark(report.settings, line, Outcome::failed);
        hub.change_serial_line(new_line(profile, hub.line()));
        contact.say(fmt::format("{}: the hub answers at {}", contact.port, to_string(hub.line())));
        mark(report.settings, line, Outcome::sent);
        verify(report.settings, facts_of(hub.settings()), report.port, "hub");
    }

    std::vector<SettingReport> settings_to_write(const Settings& profile) const override {
        std::vector<SettingReport> all = stored_settings(profile);
        for (const SettingReport& setting : line_settings(profile)) all.push_back(setting);
        return all;
    }

    Facts dry_run(const Settings& profile, const Contact& contact) const override {
        if (const auto key = unknown_half_of_line(profile, contact.now); !key.empty()) {
            contact.warn(
                fmt::format("the hub's {0} is assumed to have its factory value; if it "
                            "has another, give --{0}",
                            key));
        }
        Facts sent;
        const auto add = [&](const std::pair<Function, Bytes>& request) {
            sent.emplace_back("packet", to_hex(make_packet(request.first, request.second)));
        };
        add({Function::link, {login_mark}});
        for (const SettingReport& setting : stored_settings(profile))
            add(request_for(setting.key, profile));
        if (!line_settings(profile).empty())
            add({Function::serial_line, serial_line_data(new_line(profile, contact.now.serial))});
        return sent;
    }

    void check_contact(const Settings& profile, const Contact& contact) const override {
        const std::string_view key = unknown_half_of_line(profile, contact.now);
        if (contact.port_has_line || key.empty()) return;
        throw UsageError(
            fmt::format("{0}: baud and parity are set together, and over TCP the hub's {1} "
                        "cannot be found; add it to the profile or give --{1}",
                        contact.port, key));
    }

    SerialLine first_line(const Contact& contact) const override {
        return lines_to_try(search_for(contact))[0];
    }
};

}  // namespace

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<HubConfigurator>();
}

Snapshot read_status(Link& link, const Contact& contact) {
    const Heartbeat heartbeat = find_hub(link, contact).heartbeat();
    Facts facts;
    for (std::size_t i = 0; i < heartbeat.status.size(); ++i)
        facts.emplace_back(status_names[i], std::uint32_t{heartbeat.status[i]});
    return {facts};
}

std::unique_ptr<Maintenance> open_maintenance(Link& link, const Contact& contact) {
    return std::make_unique<Client>(find_hub(link, contact));
}

void check_version(std::string_view text) {
    if (is_version(text)) return;
    throw UsageError(
        fmt::format("a version is 1 to {} printable ASCII characters", most_packet_data),
        {"about", "set"});
}

}  // namespace canfdcom::hub
