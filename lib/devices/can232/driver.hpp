#pragma once

#include "devices/driver.hpp"

namespace canfdcom::can232 {

Sheet make_sheet(const Settings& settings);
std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::can232
