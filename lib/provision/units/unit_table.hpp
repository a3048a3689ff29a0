#pragma once

#include "provision/units/override.hpp"

// The table that gives each unit of a production line its own values; see canfdcom-config(1).

namespace canfdcom {

inline constexpr std::size_t largest_unit_table = std::size_t{4} * 1024 * 1024;
inline constexpr std::size_t most_units = 10'000;

struct UnitRow {
    std::string name;
    std::string port;  // empty unless the table has ports
    Origin origin;     // `units.csv:5`
    Overrides values;
};

struct UnitTable {
    std::vector<UnitRow> rows{};
    bool has_ports = false;
};

/// Reads CSV as spreadsheets save it, and adds a problem for each fault. The values are not yet
/// held against any device.
UnitTable read_unit_table(const std::string& name, ByteView content, Problems& faults);

}  // namespace canfdcom
