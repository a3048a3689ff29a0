#pragma once

#include "relay/firmware.hpp"

namespace canfdcom::can232 {

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::can232
