#pragma once

#include "settings/settings.hpp"

// What to enter in a vendor's program, for the devices whose protocol is unpublished. The Chinese
// labels are those of the manuals.

namespace canfdcom {

struct SheetRow {
    std::string_view page;
    std::string name;
    std::string_view label;
    std::string value;
    bool given = true;  // by the profile, rather than by our defaults
};

struct Sheet {
    std::string_view product;
    std::vector<std::string_view> before;
    std::vector<SheetRow> rows;
    std::vector<std::string_view> after;
};

std::string to_text(const Sheet& sheet);

}  // namespace canfdcom
