#include "devices/modbus_hub/provisioning.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"

namespace canfdcom::hub {
namespace {

/// A setting that a login reads back.
struct Readable {
    std::string_view key;
    Function function;
    Byte (*code)(const CanSettings&);
    std::string (*text)(const CanSettings&);
};

constexpr std::array<Readable, 3> readables = {{
    {"extended", Function::frame_type,
     [](const CanSettings& can) { return static_cast<Byte>(can.extended); },
     [](const CanSettings& can) { return fmt::format("{}", can.extended); }},
    {"single-shot", Function::send_mode,
     [](const CanSettings& can) { return static_cast<Byte>(can.single_shot); },
     [](const CanSettings& can) { return fmt::format("{}", can.single_shot); }},
    {"bitrate", Function::bitrate, [](const CanSettings& can) { return rate_code(can.bitrate); },
     [](const CanSettings& can) { return format_rate(can.bitrate); }},
}};

std::vector<Readable> readables_in(const Settings& profile) {
    std::vector<Readable> given;
    std::ranges::copy_if(readables, std::back_inserter(given),
                         [&](const Readable& setting) { return profile.is_given(setting.key); });
    return given;
}

CanSettings wanted_by(const Settings& profile) {
    return {profile.extended, profile.single_shot, *profile.bitrate};
}

bool changes_line(const Settings& profile) {
    return profile.is_given("baud") || profile.is_given("parity");
}

/// One packet sets both baud and parity, so the one that the profile omits is sent as it is now.
SerialLine new_line(const Settings& profile, SerialLine line) {
    if (profile.is_given("baud")) line.baud = profile.serial.baud;
    if (profile.is_given("parity")) line.parity = profile.serial.parity;
    return line;
}

void mark(std::vector<SettingReport>& progress, std::string_view key, Outcome outcome) {
    const auto found = std::ranges::find(progress, key, &SettingReport::key);
    if (found != progress.end()) found->outcome = outcome;
}

/// A hub may give a value in its reply and still not keep it.
void check_kept(const Client& client, const Settings& profile,
                std::vector<SettingReport>& progress) {
    const std::vector<Difference> lost = compare(profile, client.settings()).differences;
    if (lost.empty()) return;
    for (const Difference& difference : lost) mark(progress, difference.key, Outcome::failed);
    throw IoError(fmt::format("{}: {} did not stick: the hub has {}, not {}", client.name(),
                              lost[0].key, lost[0].found, lost[0].wanted));
}

}  // namespace

Comparison compare(const Settings& profile, const CanSettings& found) {
    const CanSettings wanted = wanted_by(profile);
    Comparison comparison;
    for (const Readable& setting : readables_in(profile)) {
        if (setting.code(wanted) == setting.code(found)) continue;
        comparison.differences.push_back(
            {std::string(setting.key), setting.text(wanted), setting.text(found)});
    }
    for (const char* key : {"allow", "baud", "parity"}) {
        if (profile.is_given(key)) comparison.unreadable.emplace_back(key);
    }
    return comparison;
}

std::vector<SettingReport> plan(const Settings& profile) {
    std::vector<SettingReport> settings;
    for (const Readable& setting : readables_in(profile))
        settings.push_back({std::string(setting.key), setting.text(wanted_by(profile))});
    if (profile.filter.allow) settings.push_back({"allow", to_string(*profile.filter.allow)});
    if (profile.is_given("baud")) settings.push_back({"baud", std::to_string(profile.serial.baud)});
    if (profile.is_given("parity")) {
        const auto parity = static_cast<std::size_t>(profile.serial.parity);
        settings.push_back({"parity", std::string(parity_names[parity])});
    }
    return settings;
}

std::vector<Bytes> packets(const Settings& profile, const SerialLine& line) {
    std::vector<Bytes> result = {make_packet(Function::link, std::array{login_mark})};
    for (const Readable& setting : readables_in(profile)) {
        result.push_back(
            make_packet(setting.function, std::array{setting.code(wanted_by(profile))}));
    }
    if (profile.filter.allow)
        result.push_back(make_packet(Function::filter, filter_data(*profile.filter.allow)));
    if (changes_line(profile)) {
        result.push_back(
            make_packet(Function::serial_line, serial_line_data(new_line(profile, line))));
    }
    return result;
}

void provision(Client& client, const Settings& profile, std::vector<SettingReport>& progress) {
    const CanSettings wanted = wanted_by(profile);
    for (const Readable& setting : readables_in(profile)) {
        const bool matches = setting.code(wanted) == setting.code(client.settings());
        mark(progress, setting.key, matches ? Outcome::unchanged : Outcome::failed);
        if (matches) continue;
        client.write(setting.function, std::array{setting.code(wanted)});
        mark(progress, setting.key, Outcome::verified);
    }
    if (profile.filter.allow) {
        mark(progress, "allow", Outcome::failed);
        client.write(Function::filter, filter_data(*profile.filter.allow));
        mark(progress, "allow", Outcome::acknowledged);
    }
    client.login();
    check_kept(client, profile, progress);
    if (!changes_line(profile)) return;

    // Last, since a failure here can put the hub out of reach.
    for (const char* key : {"baud", "parity"}) mark(progress, key, Outcome::failed);
    client.change_serial_line(new_line(profile, client.line()));
    for (const char* key : {"baud", "parity"}) mark(progress, key, Outcome::sent);
    check_kept(client, profile, progress);
}

}  // namespace canfdcom::hub
