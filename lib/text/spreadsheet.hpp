#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace canfdcom::csv {

struct Row {
    std::size_t number = 0;  // as a spreadsheet counts: a cell with several lines is in one row
    std::vector<std::string> cells{};
    bool has_open_quote = false;  // so a cell has swallowed further rows
};

/// Reads a whole CSV file with LF line ends, whose quoted cells may hold quotes and line ends.
/// Cells lose the blanks around them. Rows that are empty are left out.
std::vector<Row> read_rows(std::string_view text, char delimiter);

}  // namespace canfdcom::csv
