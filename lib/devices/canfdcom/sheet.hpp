#pragma once

#include "provision/sheet.hpp"

namespace canfdcom::zlg {

Sheet make_sheet(const Settings& settings);

}  // namespace canfdcom::zlg
