#pragma once

#include "base/link.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "provision/reports.hpp"

// A checked profile for a USB-CAN-A, which acknowledges nothing. Without a bit rate, a profile that
// needs the settings packet is a UsageError.

namespace canfdcom::usbcan {

/// Whether the profile has a key that travels in the settings packet.
bool needs_settings_packet(const Settings& profile);

/// What the packets set, in their order, all still not sent. One packet carries all the CAN
/// settings, so those that the profile omits are among them.
std::vector<SettingReport> plan(const Settings& profile);

std::vector<Bytes> packets(const Settings& profile);

/// Keeps `progress`, which plan() made, true at each step.
void provision(Link& link, const Settings& profile, std::vector<SettingReport>& progress);

/// Asks three times, and then throws IoError.
Status ask_status(Link& link, Mode mode, Duration patience);

}  // namespace canfdcom::usbcan
