#include "provision/configurator.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {
namespace {

/// Nothing if it cannot be read back.
std::optional<std::string> held_value(const Facts& held, std::string_view key) {
    const auto found = std::ranges::find(held, key, &Fact::first);
    return found != held.end() ? std::optional{spell(*found)} : std::nullopt;
}

}  // namespace

std::vector<SettingReport> given_settings(const Settings& profile,
                                          const std::vector<std::string_view>& keys) {
    std::vector<SettingReport> settings;
    for (const std::string_view key : keys) {
        if (profile.is_given(key))
            settings.push_back({std::string(key), value_of(profile, *find_key(key)).value().text});
    }
    return settings;
}

Comparison compare(std::span<const SettingReport> wanted, const Facts& held) {
    Comparison comparison;
    for (const SettingReport& one : wanted) {
        const std::optional<std::string> value = held_value(held, one.key);
        if (!value) comparison.unreadable.push_back(one.key);
        if (value && value != one.value)
            comparison.differences.push_back({one.key, one.value, *value});
    }
    return comparison;
}

void mark(std::span<SettingReport> progress, std::span<const SettingReport> settings,
          Outcome outcome) {
    for (SettingReport& row : progress) {
        if (std::ranges::contains(settings, row.key, &SettingReport::key)) row.outcome = outcome;
    }
}

std::vector<SettingReport> those_to_write(std::span<SettingReport> progress,
                                          std::vector<SettingReport> wanted, const Facts& held) {
    mark(progress, wanted, Outcome::unchanged);
    std::erase_if(wanted, [&](const auto& one) { return held_value(held, one.key) == one.value; });
    mark(progress, wanted, Outcome::not_sent);
    return wanted;
}

void verify(std::span<SettingReport> progress, const Facts& held, std::string_view port,
            std::string_view noun) {
    for (SettingReport& row : progress) {
        const std::optional<std::string> value = held_value(held, row.key);
        if (value && value != row.value) row.outcome = Outcome::failed;
        if (value && row.outcome == Outcome::acknowledged) row.outcome = Outcome::verified;
    }
    const std::vector<Difference> lost = compare(progress, held).differences;
    if (lost.empty()) return;
    throw IoError(fmt::format("{}: {} was not stored: the {} has {}, not {}", port, lost[0].key,
                              noun, lost[0].found, lost[0].wanted));
}

std::string configuration_mode_reminder(const Device* device) {
    const bool knows_how = device != nullptr && !device->way_into_configuration.empty();
    return fmt::format(
        "the converter must be in configuration mode{}; otherwise it would put these bytes on the "
        "bus",
        knows_how ? fmt::format(" ({})", device->way_into_configuration) : "");
}

}  // namespace canfdcom
