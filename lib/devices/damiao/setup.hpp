#pragma once

#include "relay/setup.hpp"

namespace canfdcom::damiao {

std::unique_ptr<Setup> make_setup(const SetupContext& context);

}  // namespace canfdcom::damiao
