#pragma once

#include "cli/command_line.hpp"
#include "settings/keys.hpp"

namespace canfdcom {

/// The flags that make up Settings. Flags override the profile, which overrides the device.
class SettingsOptions {
public:
    /// --device, --profile and the conversion settings.
    void declare_conversion(Command& command);

    void declare_profile(Command& command);
    void declare_layout(Command& command);

    /// For the tools that send frames to a converter.
    void declare_self_receive(Command& command);

    /// --baud, --parity, --data-bits and --stop-bits.
    void declare_serial_line(Command& command);

    /// One key as a flag. `names` ends in `--KEY`; a switch has no `value_name`.
    void declare(Command& command, const std::string& names, const std::string& value_name,
                 const std::string& help);

    /// As if the flag of this key had been given.
    void set(std::string_view key, const std::string& value) {
        flags_.emplace_back(find_key(key), value);
    }

    /// Throws a UsageError that lists every problem. `device` counts if no flag or profile names
    /// one.
    Settings resolve(const Device* device = nullptr) const;

private:
    std::string profile_path_;
    std::vector<std::pair<const Key*, std::string>> flags_;
};

/// The help of --device.
std::string device_help();

/// Warns of each flag that does nothing in the chosen mode.
void warn_of_idle_flags(const Settings& settings);

/// For the tools that convert files: the same, and also of filters that only a converter applies.
void warn_of_idle_settings(const Settings& settings);

/// The mode of tools that cannot detect one; throws UsageError if none is given or implied.
const Mode& require_mode(const Settings& settings);

}  // namespace canfdcom
