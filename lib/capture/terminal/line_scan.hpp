#pragma once

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/terminal/log_line.hpp"

// What the parts of parse_log_line() share.

namespace canfdcom {

/// What the marks so far say about whatever comes next.
struct Context {
    enum class Mark { none, arrow, letter, word };  // of the direction; stronger ones override

    Mark mark = Mark::none;
    char arrow = 0;
    Direction implied = Direction::unknown;  // by `Reply` or `to device`, if no mark says
    bool names_a_message = false;            // `Reply`, which unlike `Device` can be a header
    bool has_prefix = false;
    bool is_delimited = true;        // a sign or a known word came last
    bool expects_number = false;     // after `length`
    bool is_counting = false;        // `bytes received: 86`
    bool announces_payload = false;  // `RX:`
    bool unknown_since_mark = false;
    bool describes_device = false;
    bool follows_host = false;
    bool in_braces = false;
    bool is_garbled = false;
};

/// The hex that could not be read as data.
struct Leftovers {
    std::size_t numbers = 0;     // since the last mark
    std::size_t broken_run = 0;  // the most tokens in a row
    std::size_t pairs = 0;
    std::size_t near_pairs = 0;  // two characters, not both hex
    std::size_t longest_near_hex = 0;
    std::size_t words = 0;
    std::size_t unknown = 0;
    bool has_letters = false;

    bool may_hold_data() const {
        if (broken_run >= 3 || pairs >= 5 || longest_near_hex >= 16) return true;
        if (words > 0) return has_letters && pairs >= 2;
        return pairs + near_pairs >= 2 || longest_near_hex >= 4 ||
               (unknown == 0 ? numbers > 0 : has_letters);
    }
};

/// A line, as far as it has been read.
struct LineScan {
    std::string_view text;  // what is left
    bool is_line_start;
    const DumpOffsets& offsets;
    Habits& habits;
    LogLine& line;

    std::string_view whole = text;
    Context context{};
    Leftovers left{};
    const char* after_plus = nullptr;
    bool in_angles = false;
    bool is_unreadable = false;

    std::string_view take(std::size_t size) {
        const std::string_view taken = text.substr(0, size);
        text.remove_prefix(taken.size());
        return taken;
    }
};

constexpr bool is_decimal(std::string_view text) {
    return std::ranges::all_of(text, is_digit);
}

inline bool is_letter_beyond_hex(char c) {
    return is_letter(c) && !is_hex(c);
}

// line_marks.cpp

bool take_time(LineScan& scan);
bool take_address(LineScan& scan);

/// Takes a word, a sign or a punctuation mark: at least one character.
void take_mark(LineScan& scan);

void add_unknown(LineScan& scan, std::string_view word);

// line_trailer.cpp

/// Whether `rest` may follow the data in `scan.line.run`.
bool take_trailer(LineScan& scan, std::string_view rest);

/// Takes `... 15 more bytes`, which Node.js prints in the place of the rest.
bool take_omission(std::string_view& text, LogLine& line);

/// Whether the data at `scan.text` has a quote before it, and the same one at `rest`.
bool is_quoted(const LineScan& scan, std::string_view rest);

bool is_comment(std::string_view text);

// line_json.cpp

/// Reads the rest of the line as the fields of an object.
LogLine::Kind take_json_fields(LineScan& scan);

// line_verdict.cpp

LogLine::Kind judge_data(LineScan& scan);
LogLine::Kind judge_without_data(LineScan& scan);

}  // namespace canfdcom
