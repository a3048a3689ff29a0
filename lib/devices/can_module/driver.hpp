#pragma once

#include "devices/driver.hpp"

namespace canfdcom::can_module {

Sheet make_sheet(const Settings& settings);

}  // namespace canfdcom::can_module
