#include "cli/settings_options.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "devices/table.hpp"
#include "io/file.hpp"
#include "settings/idle_keys.hpp"
#include "settings/layout/layout_file.hpp"
#include "settings/limits.hpp"
#include "settings/profile.hpp"

namespace canfdcom {
namespace {

/// In lines that fit the column of --help.
std::string wrapped(std::string text) {
    constexpr std::size_t width = 56;
    for (std::size_t start = 0; text.size() - start > width; text[start++] = '\n')
        start = text.rfind(' ', start + width);
    return text;
}

std::string list_all_modes() {
    const std::vector<std::string_view> names = names_of(all_modes());
    return list_of({names.begin(), names.end()});
}

std::string list_all_devices() {
    std::vector<std::string> names;
    for (const Device& device : device_table()) names.emplace_back(device.name);
    return list_of(names);
}

}  // namespace

void SettingsOptions::declare(Command& command, const std::string& names,
                              const std::string& value_name, const std::string& help) {
    const Key* key = find_key(names.substr(names.rfind("--") + 2));
    const auto set = [this, key](const std::string& value) { flags_.emplace_back(key, value); };
    if (value_name.empty()) {
        command.flag(names, [set] { set("true"); }, help);
    } else if (key->type != Key::Type::id_list) {
        command.option(names, value_name, set, help);
    } else {
        const auto extend = [this, key, set](const std::string& value) {
            if (flags_.empty() || flags_.back().first != key) return set(value);
            flags_.back().second += "," + value;
        };
        command.repeatable_option(names, value_name, extend, help);
    }
}

void SettingsOptions::declare_profile(Command& command) {
    command.option(
        "-p,--profile", "FILE", [this](const std::string& path) { profile_path_ = path; },
        "Read the settings from a TOML file; flags override it");
}

void SettingsOptions::declare_layout(Command& command) {
    declare(command, "--layout", "FILE", "In place of a mode; see canfdcom-layout(5)");
}

void SettingsOptions::declare_conversion(Command& command) {
    command.group("Converter");
    declare(command, "-d,--device", "NAME", wrapped(list_all_devices()));
    declare_profile(command);
    declare(command, "-m,--mode", "MODE", wrapped(list_all_modes()));
    declare_layout(command);
    declare(command, "--id", "ID", "The ID of transparent frames, in hex");
    declare(command, "--extended", "", "The converter is set to extended frames");
    declare(command, "--fd", "", "The converter is set to CAN FD");
    declare(command, "--brs", "", "The converter's CAN FD frames use the data bit rate");
    declare(command, "--with-info", "", "transparent: frames from CAN start with the info byte");
    declare(command, "--with-id", "", "transparent: frames from CAN have the ID before the data");
    declare(command, "--id-offset", "N", "transparent-id: bytes before the ID (default 0)");
    declare(command, "--id-length", "N", "transparent-id: bytes of ID (default 2, extended 4)");
    declare(command, "--head", "HEX", "head-tail: the first byte of each frame");
    declare(command, "--tail", "HEX", "head-tail: the last byte of each frame");
    declare(command, "--gap", "TIME", "The silence that ends a serial frame, such as 5ms");
    declare(command, "--allow", "LIST",
            "Pass only these IDs: 008,022-066,00000055,ID:MASK,ID~MASK");
}

void SettingsOptions::declare_self_receive(Command& command) {
    declare(command, "--self-receive", "",
            "fixed13: the converter returns each frame that it sends");
}

void SettingsOptions::declare_serial_line(Command& command) {
    command.group("Serial line");
    declare(command, "-b,--baud", "RATE", "Default: the device's factory value, or 115200");
    declare(command, "--parity", Command::alternatives(parity_names), "Default none");
    declare(command, "--data-bits", "7|8", "Default 8");
    declare(command, "--stop-bits", "1|2", "Default 1");
}

Settings SettingsOptions::resolve(const Device* device) const {
    Draft draft{device_table()};
    draft.settings.device = device;
    if (!profile_path_.empty())
        read_profile(profile_path_, read_file(profile_path_, largest_profile), draft);
    for (const auto& [key, value] : flags_)
        draft.assign(*key, value, {Origin::Source::flag, fmt::format("--{}", key->name)});
    layout::load_layout(draft.settings, profile_path_, draft.faults);
    complete_and_check(draft);
    throw_if_any(draft.faults);
    for (const Problem& doubt : draft.doubts) warn(to_message(doubt));
    return draft.settings;
}

std::string device_help() {
    return wrapped(list_of(names_of(device_table())));
}

void warn_of_idle_flags(const Settings& settings) {
    for (const Problem& idle : find_idle_flags(settings)) warn(to_message(idle));
}

void warn_of_idle_settings(const Settings& settings) {
    warn_of_idle_flags(settings);
    for (const Problem& idle : find_idle_filters(settings)) warn(to_message(idle));
}

const Mode& require_mode(const Settings& settings) {
    if (settings.mode) return *settings.mode;
    const Device* device = settings.device;
    throw UsageError(
        fmt::format("no mode is set; give --mode {}{}",
                    device != nullptr ? describe_modes(*device) : list_all_modes(),
                    device != nullptr ? "" : "; or name your converter with --device"));
}

}  // namespace canfdcom
