#pragma once

#include "provision/at/command_set.hpp"
#include "provision/configurator.hpp"

namespace canfdcom::at {

/// Reads and writes a device by a command set.
std::unique_ptr<Configurator> make_configurator(CommandSet set);

/// The set that comes with a device, if it has one.
std::optional<CommandSet> built_in_set(const Device& device);

}  // namespace canfdcom::at
