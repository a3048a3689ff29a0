#pragma once

#include "provision/conversation.hpp"

namespace canfdcom::robstride {

std::unique_ptr<Setup> make_setup(const SetupContext& context);

}  // namespace canfdcom::robstride
