#pragma once

#include "provision/sheet.hpp"

namespace canfdcom::can_module {

Sheet make_sheet(const Settings& settings);

}  // namespace canfdcom::can_module
