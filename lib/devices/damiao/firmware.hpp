#pragma once

#include "relay/firmware.hpp"

namespace canfdcom::damiao {

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::damiao
