#pragma once

#include "devices/modbus_hub/client.hpp"
#include "provision/reports.hpp"

// A checked profile against a hub. Keys that the profile omits are left alone.

namespace canfdcom::hub {

Comparison compare(const Settings& profile, const CanSettings& found);

/// The profile's settings in the order in which they are written, all still not sent.
std::vector<SettingReport> plan(const Settings& profile);

/// The login and the writes for a hub that listens at `line` and matches in nothing.
std::vector<Bytes> packets(const Settings& profile, const SerialLine& line);

/// Keeps `progress`, which plan() made, true at each step, so that it also describes a failure.
void provision(Client& client, const Settings& profile, std::vector<SettingReport>& progress);

}  // namespace canfdcom::hub
