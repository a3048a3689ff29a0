#pragma once

#include "provision/provisioner.hpp"

namespace canfdcom::csm300 {

std::unique_ptr<Provisioner> make_provisioner();

}  // namespace canfdcom::csm300
