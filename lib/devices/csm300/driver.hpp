#pragma once

#include "devices/driver.hpp"

namespace canfdcom::csm300 {

std::unique_ptr<Configurator> make_configurator();
std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::csm300
