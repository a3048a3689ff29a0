#include "codec/learn/table.hpp"

#include <algorithm>

namespace canfdcom::learn {

void Cell::claim(const layout::BitField& field) {
    part.number.fields.push_back(field);
    free &= ~static_cast<std::uint32_t>(field.bits.mask());
}

Table::Table(const Reading& chosen, const Records& records, const Frames& known_frames)
    : reading(chosen), known(known_frames) {
    for (const ByteView record : records) {
        if (record.size() < reading.columns) continue;
        const bool is_extended = reading.is_extended_in(record);
        if (const std::optional<Frame> frame = reading.frame_in(record, is_extended))
            rows.push_back({record, is_extended, *frame});
    }
    const auto add = [&](Cell::Kind kind, std::size_t column, std::size_t size) {
        Cell& cell = cells.emplace_back();
        cell.kind = kind;
        cell.column = column;
        cell.size = size;
        cell.free = kind == Cell::Kind::byte ? 0xFF : 0;
    };
    for (std::size_t column = 0; column <= reading.columns; column += cells.back().size) {
        if (column == reading.data_column) add(Cell::Kind::data, column, 0);
        if (column == reading.columns) break;
        const bool is_id = column == reading.id_column;
        add(is_id ? Cell::Kind::id : Cell::Kind::byte, column, is_id ? reading.id_size : 1);
    }
    fill();
}

void Table::fill() {
    for (std::size_t index = 0; index < cells.size(); ++index) {
        Cell& cell = cells[index];
        if (cell.kind != Cell::Kind::byte && cell.kind != Cell::Kind::id) continue;
        cell.values.clear();
        cell.always = ~0U;
        cell.ever = 0;
        for (const Row& row : rows) {
            cell.values.push_back(cell.kind == Cell::Kind::id
                                      ? reading.id_number_in(row.record, row.is_extended)
                                      : row.record[place_of(index, row)]);
            cell.always &= cell.values.back();
            cell.ever |= cell.values.back();
        }
    }
    holders.assign(known.size(), {});
    for (std::size_t k = 0; k < known.size(); ++k) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            if (may_be(rows[i].frame, known[k])) holders[k].push_back(i);
        }
    }
}

std::size_t Table::place_of(std::size_t cell, const Row& row) const {
    if (cell == cells.size()) return row.record.size();
    if (cells[cell].kind == Cell::Kind::data)
        return reading.data_column + reading.extra(row.is_extended);
    if (cells[cell].kind == Cell::Kind::id) return reading.place_of_id(row.record);
    return reading.place_of(cells[cell].column, row.record, row.is_extended);
}

Cell& Table::cell_at(std::size_t column) {
    return *std::ranges::find_if(
        cells, [&](const Cell& cell) { return column < cell.column + cell.size; });
}

void Table::take(std::size_t first, std::size_t count, const layout::Part& part) {
    for (Cell& cell : std::span{cells}.subspan(first, count)) {
        cell.kind = Cell::Kind::taken;
        cell.size = cell.free = 0;
    }
    cells[first].size = count;
    cells[first].part = part;
}

void Table::mark_range(layout::PartRange range) {
    cells[range.first].starts_part = true;
    if (range.last + 1 < cells.size()) cells[range.last + 1].starts_part = true;
}

void Table::keep_rows(const std::vector<bool>& kept) {
    std::size_t index = 0;
    if (std::erase_if(rows, [&](const Row&) { return !kept[index++]; }) > 0) fill();
}

}  // namespace canfdcom::learn
