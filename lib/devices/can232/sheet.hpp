#pragma once

#include "provision/sheet.hpp"

namespace canfdcom::can232 {

Sheet make_sheet(const Settings& settings);

}  // namespace canfdcom::can232
