#include "capture/analyser/csv_layout.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "capture/tokens/vocabulary.hpp"

namespace canfdcom::csv {
namespace {

constexpr auto npos = std::string_view::npos;

Column classify(std::string_view title) {
    using enum Column::Role;
    Column column{other, to_lower(title)};
    const auto has = [&](std::initializer_list<std::string_view> parts) {
        return std::ranges::any_of(
            parts, [&](std::string_view part) { return column.name.find(part) != npos; });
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
        if (!has({"rx/tx"})) column.heading = heading_in(title);
    } else if (has({"dir", "方向", "rx/tx", "tx/rx"})) {
        column.role = direction;
    } else if (has({"type", "event"})) {
        column.role = type;
    } else if (has({"name", "channel", "port", "source", "analyzer"})) {
        column.role = source;
    } else if (has({"value", "data", "byte", "hex", "payload", "result", "uart", "数据"}) ||
               heading_in(title) != Heading::unknown) {
        column.role = value;
        column.heading = heading_in(title);
    }
    return column;
}

}  // namespace

/// No cell that we read holds a quote, so quotes only group.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
    cells.clear();
    bool quoted = false;
    std::size_t start = 0;
    for (std::size_t i = 0; i <= line.size(); ++i) {
        if (i < line.size() && line[i] == '"') quoted = !quoted;
        if (i < line.size() && (quoted || line[i] != delimiter)) continue;
        std::string_view cell = trim(line.substr(start, i - start));
        if (cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"'))
            cell = trim(cell.substr(1, cell.size() - 2));
        cells.push_back(cell);
        start = i + 1;
    }
}

std::optional<Layout> parse_heading(std::string_view line) {
    if (line.starts_with('{')) return std::nullopt;  // a JSON object, whose keys read like columns
    constexpr std::size_t longest_title = 48;
    std::vector<std::string_view> cells;
    for (const char delimiter : {',', ';', '\t'}) {
        split_cells(line, delimiter, cells);
        const auto is_no_title = [](std::string_view cell) {
            return cell.size() > longest_title ||
                   (!cell.empty() && is_digit(cell[0]) &&
                    !to_lower(cell.substr(1)).starts_with(":uart")) ||
                   cell.find("0x") != npos;
        };
        if (std::ranges::any_of(cells, is_no_title)) continue;
        Layout layout{delimiter, {}};
        for (const std::string_view cell : cells) layout.columns.push_back(classify(cell));
        const auto has = [&](Column::Role role) {
            return std::ranges::count(layout.columns, role, &Column::role) > 0;
        };
        if (has(Column::Role::value) && (has(Column::Role::time) || has(Column::Role::direction)))
            return layout;
    }
    return std::nullopt;
}

double seconds_per_unit(std::string_view title) {
    const auto has = [&](std::string_view unit) {
        return title.ends_with(fmt::format("[{}]", unit)) ||
               title.ends_with(fmt::format("({})", unit)) ||
               title.ends_with(fmt::format("_{}", unit));
    };
    if (has("ms")) return 1e-3;
    if (has("us") || has("µs")) return 1e-6;
    return has("ns") ? 1e-9 : 1;
}

}  // namespace canfdcom::csv
