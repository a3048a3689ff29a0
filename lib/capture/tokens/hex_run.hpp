#pragma once

#include "base/bytes.hpp"
#include "capture/habits.hpp"
#include "capture/tokens/char_set.hpp"

namespace canfdcom {

/// Bytes written in hex, with any of the usual separators and prefixes. In a log that is decimal
/// throughout, they are written in decimal.
struct HexRun {
    enum class Column { none, either_order, as_written, swapped };

    /// A token of several bytes, such as `aac8`.
    struct Group {
        std::size_t start;
        std::size_t size;
    };

    Bytes bytes;
    std::vector<Group> groups;
    std::size_t tokens = 0;
    std::size_t digits = 0;       // of the first token
    std::size_t lone_digits = 0;  // tokens of one digit
    bool prefixed = false;        // 0x, \x
    bool has_colons = false;
    Column column = Column::none;  // the text column after it, which is gone from `rest`
    std::string_view rest;

    /// Reads as many tokens as `text` starts with, which may be none.
    void scan(std::string_view text, Habits& habits);

    /// Reverses each group, as dumps of little-endian words need.
    void swap_groups();

    void clear();
};

/// Whether `text` starts with bytes between dots, and not with a time, a date or an address.
bool starts_with_dotted_hex(std::string_view text, const Habits& habits);

}  // namespace canfdcom
