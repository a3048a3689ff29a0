#include "codec/learn/draft.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::learn {
namespace {

using layout::BitField;
using layout::Bits;
using layout::Meaning;
using layout::Part;
using layout::PartRange;
using IdType = Reading::IdType;

/// The runs of ones in `mask`, highest first.
std::vector<Bits> runs_in(std::uint32_t mask) {
    std::vector<Bits> runs;
    while (mask != 0) {
        const unsigned high = 31 - std::countl_zero(mask);
        runs.push_back({high, high + 1 - std::countl_one(mask << (31 - high))});
        mask &= ~static_cast<std::uint32_t>(runs.back().mask());
    }
    return runs;
}

void add_rest(layout::Number& number, std::uint32_t free, std::uint32_t always,
              std::uint32_t ever) {
    const std::uint32_t changing = ever & ~always & free;
    for (const Bits bits : runs_in(free & ~changing)) {
        const std::uint64_t value = always >> bits.low & bits.most();
        if (value != 0) number.fields.push_back({Meaning::fixed, bits, value});
    }
    for (const Bits bits : runs_in(changing)) number.fields.push_back({Meaning::ignored, bits});
    std::ranges::stable_sort(number.fields, {}, &BitField::meaning);
}

class Drafter {
public:
    Drafter(const Reading& reading, const Records& records, const Frames& known)
        : reading_(reading), table_(reading, records, known) {}

    std::optional<Draft> run() {
        if (table_.rows.size() < fewest_records - 2) return std::nullopt;
        claim_what_was_read();
        find_check(table_);
        find_clocks(table_);
        find_flags(table_);
        ask_about_rare_extended_frames();
        if (reading_.length && !place_counts()) return std::nullopt;
        for (Cell& cell : table_.cells) finish(cell);
        assemble();
        if (!faults_of(draft_.layout.from_can).empty()) return std::nullopt;
        if (reading_.id_type == IdType::standard || reading_.id_type == IdType::extended)
            draft_.layout.extended = reading_.id_type == IdType::extended;
        const auto is_small = [](const Row& row) { return row.frame.id <= max_standard_id; };
        if (reading_.id_type == IdType::extended && std::ranges::any_of(table_.rows, is_small))
            draft_.cost += 1;
        if (reading_.id_type == IdType::by_value) draft_.cost += 0.25;
        note_what_is_missing();
        draft_.cost += reading_.oddness + static_cast<double>(draft_.unknown_bits);
        draft_.questions = std::move(table_.questions);
        draft_.notes = std::move(table_.notes);
        return std::move(draft_);
    }

private:
    Bits id_bits(bool extended) const {
        const unsigned low = extended ? reading_.extended_low : reading_.standard_low;
        return {low + (extended ? 28 : 10), low};
    }

    /// The bits of the ID's number that the ID leaves, in the records of one type.
    std::uint32_t beside_id(bool extended) const {
        const Bits all = Bits::all_of(reading_.id_size + reading_.extra(extended));
        return static_cast<std::uint32_t>(all.mask() & ~id_bits(extended).mask());
    }

    bool has_type(bool extended) const {
        return reading_.id_type == IdType::flagged ||
               extended != (reading_.id_type == IdType::standard);
    }

    void claim(std::size_t column, BitField field) {
        const unsigned low = reading_.bit_in_id(column).value_or(0);
        field.bits = {field.bits.high + low, field.bits.low + low};
        table_.cell_at(column).claim(field);
    }

    void claim_what_was_read() {
        table_.cell_at(reading_.id_column).free =
            (has_type(false) ? beside_id(false) : ~0U) & (has_type(true) ? beside_id(true) : ~0U);
        if (const std::optional<Reading::Length>& length = reading_.length) {
            const LengthForm& form = length->form;
            claim(length->column, {form.is_dlc ? Meaning::dlc : Meaning::length,
                                   {form.low + form.width - 1, form.low}});
        }
        if (reading_.id_type == IdType::flagged) {
            const BitTest& flag = reading_.is_extended;
            const auto bit = static_cast<unsigned>(std::countr_zero(flag.mask));
            claim(flag.offset, {Meaning::extended, {bit, bit}, !flag.value, flag.value});
            draft_.cost += 0.5;
        }
    }

    /// The records of one or two IDs can fit a wider ID by chance.
    void ask_about_rare_extended_frames() {
        if (!reading_.is_widened || std::ranges::any_of(table_.known, &Frame::extended)) return;
        std::map<std::uint32_t, ByteView> records;
        for (const Row& row : table_.rows) {
            if (row.is_extended) records.emplace(row.frame.id, row.record);
        }
        if (records.empty() || records.size() > 2) return;
        table_.questions.push_back(
            {"A bit is taken to mean an extended ID, but too few IDs show it.",
             records.begin()->second});
    }

    std::size_t index_of(const Cell& cell) const { return &cell - table_.cells.data(); }

    std::size_t data_index() const {
        return index_of(*std::ranges::find(table_.cells, Cell::Kind::data, &Cell::kind));
    }

    /// Finds the cells around the data that a length counts too.
    bool place_counts() {
        const Reading::Length& length = *reading_.length;
        if (length.uncounted == 0) return !length.counts_wide_id;
        const std::size_t own = index_of(table_.cell_at(length.column));
        const std::size_t id = index_of(table_.cell_at(reading_.id_column));
        std::vector<std::size_t> firsts = {own + 1, 0, own};
        for (std::size_t first = data_index() + 1; first-- > 0;) firsts.push_back(first);
        for (const std::size_t first : firsts) {
            if (first > data_index() || is_swallowed(first)) continue;
            if (reading_.is_widened && (first <= id) != length.counts_wide_id) continue;
            int size = 0;
            for (std::size_t last = first; last < table_.cells.size(); ++last) {
                size += static_cast<int>(table_.cells[last].size);
                if (size != length.uncounted || last < data_index()) continue;
                table_.cells[own].part.counts = PartRange{first, last};
                table_.mark_range({first, last});
                return true;
            }
        }
        return false;
    }

    bool is_swallowed(std::size_t index) const {
        return table_.cells[index].kind == Cell::Kind::taken && table_.cells[index].size == 0;
    }

    void finish(Cell& cell) {
        if (cell.kind == Cell::Kind::id) finish_id(cell);
        if (cell.kind == Cell::Kind::byte) finish_byte(cell);
        if (cell.kind != Cell::Kind::data) return;
        ask_about_padding();
        const bool has_filler = std::ranges::any_of(table_.rows, [&](const Row& row) {
            return row.frame.remote &&
                   row.record.size() > reading_.columns + reading_.extra(row.is_extended);
        });
        const bool has_late_flag = std::ranges::any_of(
            std::span{table_.cells}.subspan(data_index()),
            [](const Cell& later) { return later.part.number.find(Meaning::remote) != nullptr; });
        cell.part = {.kind = Part::Kind::data,
                     .size = reading_.data_size,
                     .has_remote_filler = reading_.data_size == 0 && (has_filler || has_late_flag)};
    }

    /// Stale bytes in eight are usual. In 64 there is room for whole records.
    void ask_about_padding() {
        if (reading_.data_size <= max_classic_length) return;
        const auto stale = std::ranges::find_if(table_.rows, [&](const Row& row) {
            const ByteView data =
                row.record.subspan(table_.place_of(data_index(), row), reading_.data_size);
            return !all_zero(data.subspan(row.frame.length));
        });
        if (stale == table_.rows.end()) return;
        table_.questions.push_back(
            {"The bytes after the data are taken as padding, but are not zeros.", stale->record});
        draft_.cost += 16;
    }

    void finish_byte(Cell& cell) {
        account_for(cell, cell.changing(), std::nullopt);
        std::vector<BitField>& fields = cell.part.number.fields;
        if (fields.empty() && cell.changing() == 0) {
            cell.part = {Part::Kind::constant, {static_cast<Byte>(cell.always)}};
        } else if (fields.empty() && std::popcount(cell.changing()) > 3) {
            cell.part = {.kind = Part::Kind::ignore, .size = 1};
        } else if (fields.size() == 1 && fields[0].meaning == Meaning::length &&
                   fields[0].bits.low == 0 && (cell.ever & cell.free) == 0) {
            fields[0].bits = Bits::all_of(1);
        } else {
            add_rest(cell.part.number, cell.free, cell.always, cell.ever);
        }
    }

    layout::Number number_of_id(const Cell& cell, bool extended) {
        layout::Number number = cell.part.number;
        number.size = reading_.id_size + reading_.extra(extended);
        number.is_little = reading_.is_little;
        std::uint32_t free = beside_id(extended);
        for (const BitField& field : number.fields)
            free &= ~static_cast<std::uint32_t>(field.bits.mask());
        std::uint32_t always = ~0U;
        std::uint32_t ever = 0;
        for (std::size_t row = 0; row < table_.rows.size(); ++row) {
            if (table_.rows[row].is_extended != extended) continue;
            always &= cell.values[row];
            ever |= cell.values[row];
        }
        account_for(cell, ever & ~always & free, extended);
        // Zeros above the ID may as well be part of it, since an ID that is too large is invalid.
        BitField id{Meaning::id, id_bits(extended)};
        while (id.bits.high < 31 && ((free & ~ever) >> (id.bits.high + 1) & 1) != 0) ++id.bits.high;
        number.fields.push_back(id);
        add_rest(number, free & ~static_cast<std::uint32_t>(id.bits.mask()), always & ever, ever);
        return number;
    }

    void finish_id(Cell& cell) {
        if (reading_.id_type != IdType::flagged) {
            cell.part.number = number_of_id(cell, has_type(true));
            return;
        }
        layout::Number extended = number_of_id(cell, true);
        cell.part.number = number_of_id(cell, false);
        if (extended != cell.part.number) cell.part.if_extended = std::move(extended);
    }

    /// Bits without a meaning can be ignored if the known frames show that they change no frame.
    void account_for(const Cell& cell, std::uint32_t bits, std::optional<bool> extended) {
        if (bits == 0) return;
        draft_.unknown_bits += std::popcount(bits);
        const auto has_type = [&](std::size_t row) {
            return !extended || table_.rows[row].is_extended == *extended;
        };
        // A known frame that several rows may be shows only the bits in which they agree.
        std::uint32_t seen_set = 0;
        std::uint32_t seen_clear = 0;
        for (const std::vector<std::size_t>& rows : table_.holders) {
            if (rows.empty() || !has_type(rows[0])) continue;
            std::uint32_t set = bits;
            std::uint32_t clear = bits;
            for (const std::size_t row : rows) {
                set &= cell.values[row];
                clear &= ~cell.values[row];
            }
            seen_set |= set;
            seen_clear |= clear;
        }
        const std::uint32_t unproved = bits & ~(seen_set & seen_clear);
        // Flags are a few bits. A byte full of noise is a count, or a check of a kind that we lack.
        const bool is_noise = std::popcount(bits) > 5 && cell.kind == Cell::Kind::byte &&
                              2 * std::popcount(unproved) <= std::popcount(bits);
        if (unproved == 0 || is_noise) {
            table_.notes.push_back(fmt::format(
                "{} change, but not with the frame, and are ignored.", describe(cell, bits)));
            return;
        }
        const std::uint32_t bit = std::bit_floor(unproved);
        std::size_t row = 0;
        while (!has_type(row) || ((cell.values[row] & bit) != 0) == ((seen_set & bit) != 0)) ++row;
        table_.questions.push_back(
            {describe(cell, bits) + " change for no known reason, and are ignored.",
             table_.rows[row].record});
    }

    std::string describe(const Cell& cell, std::uint32_t bits) const {
        if (cell.kind == Cell::Kind::id) return "Some bits beside the ID";
        const std::string place =
            cell.column < reading_.data_column
                ? fmt::format("byte {}", cell.column + 1)
                : fmt::format("byte {} after the data", cell.column - reading_.data_column + 1);
        return fmt::format("The bits {:02X} of {}", bits, place);
    }

    /// Joins the cells into parts, and makes their ranges count parts.
    void assemble() {
        std::vector<Part>& parts = draft_.layout.from_can.record;
        std::vector<std::size_t> part_of;
        bool may_join = false;
        for (const Cell& cell : table_.cells) {
            const bool is_plain =
                cell.kind == Cell::Kind::byte && cell.part.kind != Part::Kind::number;
            if (is_plain && may_join && !cell.starts_part && parts.back().kind == cell.part.kind) {
                append(parts.back().constant, cell.part.constant);
                parts.back().size += cell.part.size;
            } else if (!is_swallowed(index_of(cell))) {
                parts.push_back(cell.part);
            }
            may_join = is_plain;
            part_of.push_back(parts.size() - 1);
        }
        const auto in_parts = [&](PartRange range) {
            return PartRange{part_of[range.first], part_of[range.last]};
        };
        for (Part& part : parts) {
            if (part.counts) part.counts = in_parts(*part.counts);
            if (part.kind == Part::Kind::check) part.covers = in_parts(part.covers);
        }
        // A check ends a record as well as a mark does.
        if (parts.back().kind == Part::Kind::check) draft_.cost -= 1.25;
    }

    void note_what_is_missing() {
        std::vector<std::string> missing;
        if (reading_.id_type == IdType::standard) missing.emplace_back("extended frames");
        if (reading_.id_type == IdType::extended) missing.emplace_back("standard frames");
        if (!draft_.layout.from_can.part_with(Meaning::remote))
            missing.emplace_back("remote frames");
        if (!reading_.length)
            missing.push_back(fmt::format("frames with other than {} bytes", reading_.data_size));
        if (missing.empty()) return;
        table_.notes.push_back(fmt::format(
            "The capture shows no {}, so this layout cannot read them.", list_of(missing)));
    }

    const Reading& reading_;
    Table table_;
    Draft draft_;
};

}  // namespace

std::optional<Draft> draft_of(const Reading& reading, const Records& records, const Frames& known) {
    return Drafter(reading, records, known).run();
}

}  // namespace canfdcom::learn
