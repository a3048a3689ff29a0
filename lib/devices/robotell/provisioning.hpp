#pragma once

#include "provision/provisioner.hpp"

namespace canfdcom::robotell {

std::unique_ptr<Provisioner> make_provisioner();

}  // namespace canfdcom::robotell
