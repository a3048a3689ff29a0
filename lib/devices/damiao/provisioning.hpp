#pragma once

#include "provision/provisioner.hpp"

namespace canfdcom::damiao {

std::unique_ptr<Provisioner> make_provisioner();

}  // namespace canfdcom::damiao
