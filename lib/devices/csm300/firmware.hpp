#pragma once

#include "relay/firmware.hpp"

namespace canfdcom::csm300 {

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::csm300
