#pragma once

#include <string>

#include "codec/layout/layout.hpp"
#include "codec/learn/reading.hpp"

// The records of one reading side by side, while the bits around the ID and the data get a meaning.

namespace canfdcom::learn {

struct Row {
    ByteView record;
    bool is_extended = false;  // it has the form of an extended record
    Frame frame;
};

/// A byte of every record, or the number that holds the ID, or the data.
struct Cell {
    enum class Kind { byte, id, data, taken };

    Kind kind = Kind::byte;
    std::size_t column = 0;
    std::size_t size = 1;  // in a standard record; zero for data, and if a cell before has taken it
    std::vector<std::uint32_t> values{};  // for each row
    std::uint32_t always = ~0U;
    std::uint32_t ever = 0;
    std::uint32_t free = 0;    // the bits that have no meaning yet, in both types of record
    bool starts_part = false;  // a range of parts starts here, or ends before it

    /// Its ranges count cells, not parts.
    layout::Part part{layout::Part::Kind::number};

    std::uint32_t changing() const { return ever & ~always & free; }
    bool is_free_byte() const { return kind == Kind::byte && free == 0xFF; }
    void claim(const layout::BitField& field);
};

/// Something that a known frame would settle.
struct Question {
    std::string text;
    ByteView record;  // the record of that frame
};

struct Table {
    Table(const Reading& chosen, const Records& records, const Frames& known_frames);

    const Reading& reading;
    const Frames& known;
    std::vector<Row> rows;
    std::vector<Cell> cells;                        // in the order of the wire
    std::vector<std::vector<std::size_t>> holders;  // for each known frame, the rows that may be it

    std::vector<Question> questions;
    std::vector<std::string> notes;

    /// Where a cell starts in a row's record. The cell may be one past the last.
    std::size_t place_of(std::size_t cell, const Row& row) const;

    Cell& cell_at(std::size_t column);

    /// Makes `count` free bytes one part.
    void take(std::size_t first, std::size_t count, const layout::Part& part);
    void mark_range(layout::PartRange range);

    /// Leaves out the rows that are not to be kept.
    void keep_rows(const std::vector<bool>& kept);

private:
    void fill();
};

// Each of these gives a meaning to some free bits, if it finds them.

void find_check(Table& table);
void find_clocks(Table& table);
void find_flags(Table& table);

}  // namespace canfdcom::learn
