#pragma once

#include "provision/sheet.hpp"

// The fields of each vendor's program, page by page. Those that the mode ignores are left out.

namespace canfdcom {

std::vector<SheetRow> canfdcom_rows(const Settings& settings);
std::vector<SheetRow> can232_rows(const Settings& settings);
std::vector<SheetRow> can_module_rows(const Settings& settings);

}  // namespace canfdcom
