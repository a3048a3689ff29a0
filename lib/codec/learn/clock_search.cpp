// Finds numbers that only grow: times and counters.

#include <algorithm>
#include <bit>
#include <utility>

#include "codec/learn/table.hpp"

namespace canfdcom::learn {
namespace {

struct Clock {
    std::size_t first = 0;
    std::size_t size = 0;
    bool is_little = false;
    int merit = 0;
    double mean_step = 0;
    bool is_counter = false;
};

const Cell& byte_of(const Table& table, const Clock& clock, std::size_t significance) {
    return table
        .cells[clock.first + (clock.is_little ? significance : clock.size - 1 - significance)];
}

/// How many bytes change. None if they cannot be a clock's, whose low bytes change in most bits.
std::size_t count_changing_bytes(const Table& table, const Clock& clock) {
    std::size_t changing = 0;
    for (std::size_t i = 0; i < clock.size; ++i) {
        const Cell& cell = byte_of(table, clock, i);
        const bool is_first = &cell == &table.cells[clock.first];
        if (!cell.is_free_byte() || (cell.starts_part && !is_first)) return 0;
        if (cell.changing() != 0) changing = i + 1;
        // The mark at either end of a record is no high byte.
        const bool is_at_edge = &cell == &table.cells.front() || &cell == &table.cells.back();
        if (is_at_edge && cell.changing() == 0 && cell.always != 0) return 0;
    }
    for (std::size_t i = 0; i + 1 < changing; ++i) {
        if (std::popcount(byte_of(table, clock, i).changing()) < 4) return 0;
    }
    return changing;
}

bool measure(const Table& table, Clock& clock) {
    const std::size_t changing = count_changing_bytes(table, clock);
    if (changing == 0) return false;
    const std::uint64_t most = layout::Bits::all_of(clock.size).most();
    std::size_t rises = 0;
    std::size_t ones = 0;
    std::size_t falls = 0;
    double sum = 0;
    std::uint64_t last = 0;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        std::uint64_t value = 0;
        for (std::size_t i = clock.size; i-- > 0;)
            value = value << 8 | byte_of(table, clock, i).values[row];
        const std::uint64_t step = (value - std::exchange(last, value)) & most;
        if (row == 0 || step == 0) continue;
        if (step > most / 3 && ++falls > 3 + row / 16) return false;
        if (step > most / 3) continue;
        ++rises;
        ones += step == 1 ? 1 : 0;
        sum += static_cast<double>(step);
    }
    if (rises < 3 || rises < 8 * falls) return false;
    clock.is_counter = 10 * ones >= 9 * (table.rows.size() - 1);
    clock.mean_step = sum / static_cast<double>(table.rows.size() - 1 - falls);
    // High bytes that stood still in this capture will change one day, unless the number wrapped.
    const bool is_usual_size = clock.size == 2 || clock.size == 4;
    clock.merit = 16 * static_cast<int>(changing) + (clock.is_counter ? 32 : 0) +
                  (is_usual_size ? 4 : 0) + static_cast<int>(std::min<std::size_t>(clock.size, 4)) -
                  (falls > 0 && changing < clock.size ? 12 : 0) +
                  (clock.is_little == table.reading.is_little ? 1 : 0);
    return true;
}

std::optional<Clock> best_clock(const Table& table) {
    std::optional<Clock> best;
    for (const std::size_t size : {1, 2, 3, 4, 8}) {
        for (std::size_t first = 0; first + size <= table.cells.size(); ++first) {
            for (const bool is_little : {false, true}) {
                Clock clock{first, size, is_little && size > 1};
                if (measure(table, clock) && (!best || clock.merit > best->merit)) best = clock;
            }
        }
    }
    return best;
}

}  // namespace

void find_clocks(Table& table) {
    using layout::Part;
    bool has_time = false;
    while (const std::optional<Clock> clock = best_clock(table)) {
        if (clock->is_counter || clock->size == 1 || std::exchange(has_time, true)) {
            table.take(clock->first, clock->size,
                       {.kind = Part::Kind::ignore, .size = clock->size});
            table.notes.emplace_back("A number that counts up is ignored.");
            continue;
        }
        const layout::BitField time = {layout::Meaning::time, layout::Bits::all_of(clock->size)};
        const Duration unit =
            clock->mean_step < 0.2 ? 1s : (clock->mean_step < 100 ? 1ms : Duration{1us});
        table.take(clock->first, clock->size,
                   {.kind = Part::Kind::number,
                    .number = {clock->size, clock->is_little, {time}},
                    .unit = unit});
        table.notes.emplace_back("The unit of the time is a guess.");
    }
}

}  // namespace canfdcom::learn
