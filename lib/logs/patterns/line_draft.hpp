#pragma once

#include <span>

#include "logs/patterns/line_words.hpp"

namespace canfdcom::logs {

/// One way to read a line as a frame.
struct LineDraft {
    std::string pattern{};
    bool has_length = false;
    bool has_clear_length = false;  // it does not look like the first byte
    bool has_id_label = false;

    /// Which of two drafts to take, if they fit as many lines.
    int rank = 0;

    // What the lines leave open.
    bool id_could_be_decimal = false;
    bool data_could_be_decimal = false;
};

/// The patterns that `line` could have. The other lines show which of its words vary, and how.
std::vector<LineDraft> draft_patterns(const LineWords& line, std::span<const LineWords> sample);

}  // namespace canfdcom::logs
