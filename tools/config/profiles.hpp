#pragma once

#include "options.hpp"
#include "provision/check.hpp"
#include "provision/configurator.hpp"

// Profiles and command sets, from their files.

namespace canfdcom::config {

/// All that `check` has to say of a profile with its command set, or of a command set alone.
CheckReport check_file(const Options& options, const std::string& path);

/// The same for the text of the profile at `path`, with the values of --set and then of `row`.
CheckedProfile check_content(const Options& options, const std::string& path, ByteView content,
                             const Overrides& row);

/// Prints the profile's warnings, and throws UsageError if it has any fault.
Settings load_profile(const Options& options, const std::string& path);

/// By the command set of --commands or of the profile, or else by the device's own means. Throws a
/// UsageError that says what to use instead if `command` cannot work.
std::unique_ptr<Configurator> configurator_for(const Options& options, const Settings& profile,
                                               std::string_view command);

/// The same for a profile that check_content() has passed. It prints nothing.
std::unique_ptr<Configurator> make_configurator(const Options& options, const Settings& profile,
                                                std::string_view command);

/// A profile, and what takes it to a unit.
struct Job {
    Settings profile;
    std::unique_ptr<Configurator> configurator;
};

Job load_job(const Options& options, std::string_view command);

}  // namespace canfdcom::config
