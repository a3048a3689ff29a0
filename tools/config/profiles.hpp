#pragma once

#include "options.hpp"
#include "provision/configurator.hpp"

// Profiles and command sets, from their files.

namespace canfdcom::config {

/// All that `check` has to say of a profile with its command set, or of a command set alone.
CheckReport check_file(const Options& options, const std::string& path);

/// Prints the profile's warnings, and throws UsageError if it has any fault.
Settings load_profile(const Options& options, const std::string& path);

/// By the command set of --commands or of the profile, or else by the device's own means. Throws a
/// UsageError that says what to use instead if `command` cannot work.
std::unique_ptr<Configurator> configurator_for(const Options& options, const Settings& profile,
                                               std::string_view command);

/// A profile, and what takes it to a unit.
struct Job {
    Settings profile;
    std::unique_ptr<Configurator> configurator;
};

Job load_job(const Options& options, std::string_view command);

}  // namespace canfdcom::config
