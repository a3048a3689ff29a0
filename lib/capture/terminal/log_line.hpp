#pragma once

#include "capture/dump/dump_offsets.hpp"
#include "capture/tokens/hex_run.hpp"
#include "capture/tokens/stamp.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {

/// One line of a terminal log or a dump, taken apart.
struct LogLine {
    enum class Kind {
        banner,  // or a comment, or nothing
        header,  // a time or a direction for the lines below
        data,
        unreadable,  // but it may hold data
        text_mode,   // it held bytes that the terminal took for characters
    };

    Kind kind = Kind::banner;
    std::optional<Stamp> stamp;
    Direction direction = Direction::unknown;
    std::string_view port;
    std::string_view offset;
    HexRun run;
    std::size_t stated_length = 0;  // `13 bytes`, `length=13`

    std::size_t omitted = 0;          // `... 15 more bytes`
    bool has_note = false;            // words follow the data
    bool has_guessed_length = false;  // a number that could be the first byte was dropped

    // Where they stand in the line. The data's text runs to its end, and is set for bare hex only.
    std::string_view stamp_text;
    std::string_view data_text;

    /// The words before the data that we do not know, in lower case and without digits.
    std::string label;
    /// Whether those words and the data's shape leave no doubt that it is data.
    bool is_evident = true;
    bool is_literal = false;
    /// The label is one word and a colon, as a direction is: `INIT:`.
    bool has_tag = false;

    /// The rest of the line, if it may hold more data.
    std::string_view next;
};

/// The label of a JSON field starts with this.
inline constexpr char json_mark = '"';

/// `offsets` tells an offset from data that looks the same.
void parse_log_line(std::string_view text, bool is_line_start, const DumpOffsets& offsets,
                    Habits& habits, LogLine& line);

}  // namespace canfdcom
