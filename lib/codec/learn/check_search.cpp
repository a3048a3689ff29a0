#include <algorithm>
#include <bit>

#include "codec/learn/table.hpp"

namespace canfdcom::learn {
namespace {

using layout::Check;
using layout::PartRange;

bool holds(const Table& table, const Row& row, Check check, std::size_t at, PartRange covers) {
    const std::size_t from = table.place_of(covers.first, row);
    const std::size_t to = table.place_of(covers.last + 1, row);
    return compute(check, row.record.subspan(from, to - from)) ==
           load_little_endian(row.record.subspan(table.place_of(at, row), size_of(check)));
}

/// For each row whether the check holds; nothing unless it does in nearly all.
std::vector<bool> verdicts_of(const Table& table, Check check, std::size_t at, PartRange covers) {
    std::vector<bool> verdicts;
    std::size_t failures = 0;
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        if (holds(table, table.rows[i], check, at, covers)) continue;
        if (++failures > 1 + i / 32) return {};
    }
    if (failures > table.rows.size() / 16) return {};
    for (const Row& row : table.rows) verdicts.push_back(holds(table, row, check, at, covers));
    return verdicts;
}

bool may_be_check(const Table& table, std::size_t at, std::size_t size) {
    return at + size <= table.cells.size() &&
           std::ranges::all_of(std::span{table.cells}.subspan(at, size), [](const Cell& cell) {
               return cell.is_free_byte() && std::popcount(cell.changing()) >= 3;
           });
}

bool take_check(Table& table, Check check, std::size_t at) {
    PartRange covers;
    std::vector<bool> best;
    // Constant zeros change no sum, so of the ranges that hold most often the widest is taken.
    for (std::size_t first = 0; first < at; ++first) {
        for (std::size_t last = at; last-- > first;) {
            std::vector<bool> verdicts = verdicts_of(table, check, at, {first, last});
            if (std::ranges::count(verdicts, true) <= std::ranges::count(best, true)) continue;
            best = std::move(verdicts);
            covers = {first, last};
        }
    }
    if (best.empty()) return false;
    table.take(at, size_of(check),
               {.kind = layout::Part::Kind::check, .check = check, .covers = covers});
    table.mark_range(covers);
    table.keep_rows(best);
    return true;
}

}  // namespace

void find_check(Table& table) {
    for (std::size_t at = table.cells.size(); at-- > 0;) {
        for (const Check check : {Check::crc16_modbus, Check::sum, Check::exclusive_or,
                                  Check::negated_sum, Check::crc8}) {
            if (may_be_check(table, at, size_of(check)) && take_check(table, check, at)) return;
        }
    }
}

}  // namespace canfdcom::learn
