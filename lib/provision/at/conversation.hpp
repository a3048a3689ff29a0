#pragma once

#include "provision/at/plan.hpp"
#include "provision/reports.hpp"

// Reads and writes a device by its command set. A converter that is not in configuration mode puts
// every command on its bus, so nothing is sent after the first silence. Failures throw IoError.

namespace canfdcom::at {

/// All that the set's queries can read.
Readings read_device(Link& link, Duration patience, const CommandSet& set);

Comparison compare(Link& link, Duration patience, const CommandSet& set, const Plan& plan);

/// `progress` has a row for each item of the plan, and stays true if this throws.
void apply(Link& link, Duration patience, const CommandSet& set, const Plan& plan,
           std::vector<SettingReport>& progress);

/// The commands that apply() sends if nothing matches. A placeholder stays in where its value would
/// come from the device.
std::vector<std::string> rehearse(const CommandSet& set, const Plan& plan);

}  // namespace canfdcom::at
