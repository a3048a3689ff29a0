#pragma once

#include "relay/setup.hpp"

namespace canfdcom::robotell {

std::unique_ptr<Setup> make_setup(const SetupContext& context);

}  // namespace canfdcom::robotell
