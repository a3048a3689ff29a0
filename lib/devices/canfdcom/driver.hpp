#pragma once

#include "devices/driver.hpp"

namespace canfdcom::zlg {

Sheet make_sheet(const Settings& settings);

}  // namespace canfdcom::zlg
