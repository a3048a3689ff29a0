#include "capture/analyser/csv_layout.hpp"

#include <algorithm>

#include "base/strings.hpp"
#include "capture/tokens/vocabulary.hpp"
#include "text/csv_cells.hpp"

namespace canfdcom::csv {
namespace {

Column classify(std::string_view title) {
    using enum Column::Role;
    Column column{other, to_lower(title)};
    const auto has = [&](std::initializer_list<std::string_view> parts) {
        return std::ranges::any_of(
            parts, [&](std::string_view part) { return column.name.contains(part); });
    };
    if (has({"error", "warning"})) {
        column.role = error;
    } else if (has({"duration", "delta", "len", "count", "size", "ascii", "text", "end", "bits"}) &&
               !has({"send"})) {
        column.role = other;
    } else if (has({"time", "时间"}) || column.name == "t" || column.name == "start") {
        column.role = time;
    } else if (has({"date"})) {
        column.role = date;
    } else if (has({":uart"})) {
        column.role = value;  // `0:UART: RX/TX` is one wire, whichever it is
        if (!has({"rx/tx"})) column.direction = direction_in(title);
    } else if (has({"dir", "方向", "rx/tx", "tx/rx"})) {
        column.role = direction;
    } else if (has({"type", "event"})) {
        column.role = type;
    } else if (has({"name", "channel", "port", "source", "analyzer"})) {
        column.role = source;
    } else if (has({"value", "data", "byte", "hex", "payload", "result", "uart", "数据"}) ||
               direction_in(title) != Direction::unknown) {
        column.role = value;
        column.direction = direction_in(title);
    }
    return column;
}

}  // namespace

std::optional<Layout> parse_header(std::string_view line) {
    // The keys of a JSON object read like columns.
    if (line.starts_with('{') || line.contains("\":")) return std::nullopt;
    constexpr std::size_t longest_title = 48;
    std::vector<std::string_view> cells;
    for (const char delimiter : delimiters) {
        split_cells(line, delimiter, cells);
        const auto is_no_title = [](std::string_view cell) {
            return cell.size() > longest_title ||
                   (!cell.empty() && is_digit(cell[0]) &&
                    !to_lower(cell.substr(1)).starts_with(":uart")) ||
                   cell.contains("0x");
        };
        if (std::ranges::any_of(cells, is_no_title)) continue;
        Layout layout{delimiter, {}};
        for (const std::string_view cell : cells) layout.columns.push_back(classify(cell));
        const auto has = [&](Column::Role role) {
            return std::ranges::contains(layout.columns, role, &Column::role);
        };
        if (has(Column::Role::value) && (has(Column::Role::time) || has(Column::Role::direction)))
            return layout;
    }
    return std::nullopt;
}

}  // namespace canfdcom::csv
