#pragma once

#include "provision/provisioner.hpp"

namespace canfdcom::usbcan {

/// Whether the profile has a key that travels in the settings packet, which needs a bit rate.
bool needs_settings_packet(const Settings& profile);

std::unique_ptr<Provisioner> make_provisioner();

}  // namespace canfdcom::usbcan
