#pragma once

#include "provision/configurator.hpp"

namespace canfdcom::csm300 {

std::unique_ptr<Configurator> make_configurator();

}  // namespace canfdcom::csm300
