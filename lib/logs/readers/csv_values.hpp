#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "logs/readers/fields.hpp"
#include "text/day_counter.hpp"
#include "text/time_stamp.hpp"

// The cells of a table of CAN frames.

namespace canfdcom::logs {

/// What a row says about its frame.
struct Traits {
    std::optional<bool> extended;
    bool remote = false;
    bool error = false;
    bool fd = false;
    bool brs = false;
    bool esi = false;
    Direction direction = Direction::unknown;
};

/// Adds what `Rx`, `Extended Frame` or `远程帧` says. Returns false if a word is unknown.
bool read_traits(std::string_view cell, Traits& traits);

/// `1`, `false`, `yes`; an empty cell is no.
std::optional<bool> parse_flag(std::string_view cell);

/// Removes `0x` or a final `h`, and returns whether there was one.
bool take_hex_mark(std::string_view& cell);

/// Whether a number has `0x`, a letter or a leading zero.
bool proves_hex(std::string_view number);

/// The digits of a number in groups of three, such as `1,500,000` or `10 000`. Nothing for others.
std::optional<std::string> ungroup_digits(std::string_view number);

/// Removes the next number from a list such as `x| C0 DE` or `[1, 2]`.
std::string_view take_list_item(std::string_view& cell);

/// Appends the bytes of a cell, in base 10, 16 or 64. Returns false if it holds anything else.
bool read_bytes(std::string_view cell, unsigned base, Bytes& bytes);

/// Reads times of day, with or without a date. Without one they count from the first midnight.
class TableClock {
public:
    std::optional<Timestamp> read(std::string_view date_cell, std::string_view cell);

private:
    DateOrder order_ = DateOrder::day_first;
    DayCounter days_;
};

}  // namespace canfdcom::logs
