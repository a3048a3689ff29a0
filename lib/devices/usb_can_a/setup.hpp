#pragma once

#include "provision/conversation.hpp"

namespace canfdcom::usbcan {

/// Whether the profile has a key that travels in the settings packet, which needs a bit rate.
bool needs_settings_packet(const Settings& profile);

Snapshot read_error_counts(Link& link, const Contact& contact);

std::unique_ptr<Setup> make_setup(const SetupContext& context);
std::unique_ptr<Configurator> make_configurator();

}  // namespace canfdcom::usbcan
