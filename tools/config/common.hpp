#pragma once

#include "io/port_link.hpp"
#include "options.hpp"
#include "provision/configurator.hpp"

namespace canfdcom::config {

/// Throws UsageError if `device` is null, because neither -d nor a profile has named one.
const Device& named_device(const Device* device);

/// Throws a UsageError that says what to use instead, unless `command` works with the device.
void require_command(const Device& device, std::string_view command);

/// `a, b and c`
std::string list_commands(const Device& device);

/// A file as messages name it: `-` is `stdin`.
std::string name_of_input(const std::string& path);

/// Where the device listens now: as the flags say, or else as -p does. `device` may be null.
Settings present_line(const Options& options, const Device* device);

/// `unit` has the device and, if it is a profile, hints at where the unit listens.
Contact contact_for(const Options& options, const Settings& unit, const std::string& port,
                    const Configurator& configurator);

/// The profile of -p, or else only the device of -d, if there is one.
Settings described_unit(const Options& options);

/// Prints, and ignores a closed pipe. Otherwise a device could be left half configured, or a
/// failure could end with exit status 0.
void print_report(std::string_view text);

void print_facts(const Options& options, const Facts& facts);

}  // namespace canfdcom::config
