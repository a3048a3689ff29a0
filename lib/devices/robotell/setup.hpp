#pragma once

#include "provision/conversation.hpp"

namespace canfdcom::robotell {

std::unique_ptr<Setup> make_setup(const SetupContext& context);
std::unique_ptr<Configurator> make_configurator();

}  // namespace canfdcom::robotell
