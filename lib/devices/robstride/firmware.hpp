#pragma once

#include "relay/firmware.hpp"

namespace canfdcom::robstride {

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::robstride
