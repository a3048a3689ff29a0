// Finds the flags remote, FD and BRS, and the further bits of a flag that has two values.

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <set>

#include "base/format.hpp"
#include "codec/learn/table.hpp"

namespace canfdcom::learn {
namespace {

using layout::Meaning;

struct Flag {
    Cell* cell = nullptr;
    unsigned bit = 0;
    bool value = true;

    bool is_set(std::size_t row) const { return ((cell->values[row] >> bit & 1) != 0) == value; }
};

/// What is known of one flag before its bit is.
struct Search {
    Meaning meaning;
    bool Frame::* member;
    std::string_view what;
    std::function<bool(const Row&)> must_have;
    std::function<bool(const Row&)> may_have;

    /// What the records with the flag have in common, where nothing proves it.
    std::function<bool(const Row&)> is_typical;
};

class FlagFinder {
public:
    FlagFinder(Table& table, Search search) : table_(table), search_(std::move(search)) {}

    void run() {
        is_proved_ = std::ranges::any_of(table_.rows, search_.must_have);
        for (std::size_t k = 0; k < table_.known.size(); ++k)
            is_proved_ |= !table_.holders[k].empty() && table_.known[k].*search_.member;
        std::vector<Flag> flags = candidates(true);
        if (flags.empty() && is_proved_) flags = candidates(false);
        if (flags.empty()) return;
        // Of a flag with the values 1 and 2, and of FD beside BRS, this is the bit that says yes.
        std::ranges::stable_sort(flags, std::greater{}, &Flag::value);
        if (is_proved_) return take(flags);

        std::erase_if(flags, [&](const Flag& flag) { return evidence_for(flag) == 0; });
        if (flags.empty()) return;
        constexpr double decisive = 16;
        if (evidence_for(flags[0]) < decisive) {
            if (std::popcount(flags[0].cell->changing()) > 3) return;
            ask(fmt::format("A bit is taken to mean {}, but too few records show it.",
                            search_.what),
                first_row([&](std::size_t row) { return flags[0].is_set(row); }));
        }
        take(flags);
    }

private:
    template <typename Test>
    std::size_t first_row(const Test& test) const {
        std::size_t row = 0;
        while (row < table_.rows.size() && !test(row)) ++row;
        return row;
    }

    bool fits(const Flag& flag) const {
        const std::size_t misfit = first_row([&](std::size_t row) {
            return flag.is_set(row) ? !search_.may_have(table_.rows[row])
                                    : search_.must_have(table_.rows[row]);
        });
        for (std::size_t k = 0; k < table_.known.size() && misfit == table_.rows.size(); ++k) {
            const auto agrees = [&](std::size_t row) {
                return flag.is_set(row) == table_.known[k].*search_.member;
            };
            if (!table_.holders[k].empty() && std::ranges::none_of(table_.holders[k], agrees))
                return false;
        }
        return misfit == table_.rows.size();
    }

    /// A constant bit can only be a flag that every frame has.
    std::vector<Flag> candidates(bool is_changing) const {
        std::vector<Flag> flags;
        for (Cell& cell : table_.cells) {
            const bool is_mark = cell.is_free_byte() && cell.changing() == 0;
            const std::uint32_t bits =
                is_changing ? cell.changing() : (is_mark ? 0 : cell.always & cell.free);
            for (unsigned bit = 32; bit-- > 0;) {
                for (const bool value : {true, false}) {
                    const Flag flag{&cell, bit, value};
                    if ((bits >> bit & 1) != 0 && (value || is_changing) && fits(flag))
                        flags.push_back(flag);
                }
            }
        }
        return flags;
    }

    /// In bits: how unlikely it is that only typical records would have the flag by chance.
    double evidence_for(const Flag& flag) const {
        std::set<std::uint32_t> ids;  // the frames of one ID are alike anyway
        double typical = 0;
        double typical_without_flag = 0;
        for (std::size_t row = 0; row < table_.rows.size(); ++row) {
            const bool is_typical = search_.is_typical(table_.rows[row]);
            if (flag.is_set(row) && !is_typical) return 0;
            if (flag.is_set(row)) ids.insert(table_.rows[row].frame.id);
            typical += is_typical ? 1 : 0;
            typical_without_flag += is_typical && !flag.is_set(row) ? 1 : 0;
        }
        // A bit that every FD frame has may be a second bit of the flag for FD.
        if (search_.meaning == Meaning::brs && typical_without_flag == 0) return 0;
        return static_cast<double>(ids.size()) *
               std::log2(static_cast<double>(table_.rows.size()) / typical);
    }

    void take(const std::vector<Flag>& flags) {
        const Flag& flag = flags[0];
        for (const Flag& other : flags) {
            const std::size_t row =
                first_row([&](std::size_t at) { return other.is_set(at) != flag.is_set(at); });
            if (row == table_.rows.size()) continue;
            ask(fmt::format("More than one bit may mean {}.", search_.what), row);
            break;
        }
        flag.cell->claim({search_.meaning, {flag.bit, flag.bit}, !flag.value, flag.value});
        for (std::size_t row = 0; row < table_.rows.size(); ++row)
            table_.rows[row].frame.*search_.member = flag.is_set(row);
    }

    void ask(std::string text, std::size_t row) {
        table_.questions.push_back({std::move(text), table_.rows[row].record});
    }

    Table& table_;
    Search search_;
    bool is_proved_ = false;
};

/// Adds to a flag the free bits beside it that change with it.
void widen(Cell& cell, layout::BitField& flag) {
    const auto is_yes = [&](std::uint32_t value) {
        return (value >> flag.bits.low & 1) == flag.yes;
    };
    const auto yes = std::ranges::find_if(cell.values, is_yes);
    const auto no = std::ranges::find_if_not(cell.values, is_yes);
    if (yes == cell.values.end() || no == cell.values.end()) return;
    std::uint32_t steady = cell.free | 1U << flag.bits.low;
    for (const std::uint32_t value : cell.values) steady &= ~(value ^ (is_yes(value) ? *yes : *no));
    const std::uint32_t differing = (*yes ^ *no) & steady;
    layout::Bits bits{31U - std::countl_zero(differing),
                      static_cast<unsigned>(std::countr_zero(differing))};
    if (bits.width() == 1 || (bits.mask() & ~steady) != 0) return;
    if (cell.kind == Cell::Kind::byte && steady == 0xFF) bits = layout::Bits::all_of(1);
    flag = {flag.meaning, bits, *no >> bits.low & bits.most(), *yes >> bits.low & bits.most()};
    cell.free &= ~static_cast<std::uint32_t>(bits.mask());
}

}  // namespace

void find_flags(Table& table) {
    const auto is_long = [](const Row& row) { return row.frame.length > max_classic_length; };
    const auto is_fd = [](const Row& row) { return row.frame.fd; };
    const auto never = [](const Row&) { return false; };
    const auto lacks_data = [](const Row& row) { return row.frame.remote; };
    const bool omits_data = std::ranges::any_of(table.rows, lacks_data);

    FlagFinder(table, {Meaning::fd, &Frame::fd, "CAN FD", is_long, std::not_fn(lacks_data), never})
        .run();
    for (Row& row : table.rows) row.frame.fd |= is_long(row);
    FlagFinder(table, {Meaning::brs, &Frame::brs, "BRS", never, is_fd, is_fd}).run();
    FlagFinder(table, {Meaning::remote, &Frame::remote, "a remote frame", lacks_data,
                       [&](const Row& row) {
                           return !row.frame.fd && (!omits_data || row.frame.payload().empty());
                       },
                       [](const Row& row) { return all_zero(row.frame.payload()); }})
        .run();

    for (Cell& cell : table.cells) {
        for (layout::BitField& field : cell.part.number.fields) {
            if (is_flag(field.meaning)) widen(cell, field);
        }
    }
}

}  // namespace canfdcom::learn
