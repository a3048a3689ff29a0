#pragma once

#include <vector>

#include "logs/frame_writer.hpp"

// What the header of a table says about its columns.

namespace canfdcom::csv {

struct Column {
    enum class Role { other, time, date, value, error, type, source, direction };

    Role role = Role::other;
    std::string name;
    Direction direction = Direction::unknown;
};

struct Layout {
    char delimiter = ',';
    std::vector<Column> columns;
};

/// Nothing, unless the line names a column of values and one of times or directions.
std::optional<Layout> parse_header(std::string_view line);

}  // namespace canfdcom::csv
