#include "text/spreadsheet.hpp"

#include <algorithm>
#include <array>

#include "base/strings.hpp"

namespace canfdcom::csv {
namespace {

/// Pasted text brings spaces that only look like the usual one.
std::string tidy(std::string_view cell) {
    // No-break, narrow no-break and ideographic.
    constexpr std::array<std::string_view, 3> spaces = {"\xC2\xA0", "\xE2\x80\xAF", "\xE3\x80\x80"};
    std::string plain;
    for (std::string_view rest = cell; !rest.empty();) {
        const auto space =
            std::ranges::find_if(spaces, [&](auto one) { return rest.starts_with(one); });
        plain += space != spaces.end() || rest[0] == '\n' ? ' ' : rest[0];
        rest.remove_prefix(space != spaces.end() ? space->size() : 1);
    }
    const std::string_view text = trim(plain);
    // A formula is how a file makes a spreadsheet keep 0012 as text.
    const bool is_formula = text.size() >= 3 && text.starts_with("=\"") && text.ends_with('"');
    return std::string(is_formula ? trim(text.substr(2, text.size() - 3)) : text);
}

/// Takes a cell from the start of `text`, and leaves what ends it.
std::string take_cell(std::string_view& text, char delimiter, Row& row) {
    std::string cell;
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.starts_with('"')) {
        const std::size_t close = text.find('"', 1);
        row.has_open_quote |= close == npos;
        cell += text.substr(1, close - 1);
        text.remove_prefix(close == npos ? text.size() : close + 1);
        if (text.starts_with('"')) cell += '"';
    }
    const std::size_t end = std::min(text.find_first_of(std::string{delimiter, '\n'}), text.size());
    // A stray quote would swallow the rows up to the next one, which then begins a cell or stands
    // inside one.
    if (cell.contains('\n') && (cell.ends_with(delimiter) || !trim(text.substr(0, end)).empty()))
        row.has_open_quote = true;
    cell += text.substr(0, end);
    text.remove_prefix(end);
    return tidy(cell);
}

}  // namespace

std::vector<Row> read_rows(std::string_view text, char delimiter) {
    std::vector<Row> rows;
    for (std::size_t number = 1; !text.empty(); ++number) {
        Row row{number};
        for (bool has_more = true; has_more;) {
            row.cells.push_back(take_cell(text, delimiter, row));
            has_more = text.starts_with(delimiter);
            text.remove_prefix(text.empty() ? 0 : 1);
        }
        while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
        if (!row.cells.empty() || row.has_open_quote) rows.push_back(std::move(row));
    }
    return rows;
}

}  // namespace canfdcom::csv
