#pragma once

#include "provision/provisioner.hpp"

namespace canfdcom::hub {

std::unique_ptr<Provisioner> make_provisioner();

}  // namespace canfdcom::hub
