#pragma once

#include "provision/at/plan.hpp"
#include "provision/configurator.hpp"

// Reads and writes a device by its command set. A converter that is not in configuration mode puts
// every command on its bus, so the first silence ends the work. Failures throw IoError.

namespace canfdcom::at {

/// All that the set's queries can read. `unread` tells of each reply that does not fit the set.
Readings read_device(Link& link, const Contact& contact, const CommandSet& set,
                     std::vector<std::string>& unread);

Comparison compare(Link& link, const Contact& contact, const CommandSet& set, const Plan& plan);

/// `progress` has a row for each item of the plan, and stays true if this throws.
void apply(Link& link, const Contact& contact, const CommandSet& set, const Plan& plan,
           std::vector<SettingReport>& progress);

/// The commands that apply() sends if nothing matches. A placeholder stays in where its value would
/// come from the device.
std::vector<std::string> dry_run(const CommandSet& set, const Plan& plan);

}  // namespace canfdcom::at
