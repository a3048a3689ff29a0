#pragma once

#include "devices/driver.hpp"

namespace canfdcom::gvret {

std::unique_ptr<Setup> make_setup(const SetupContext& context);
std::unique_ptr<Configurator> make_configurator();
std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::gvret
