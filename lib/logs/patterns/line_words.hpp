#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// A line of an unknown log, cut into the words from which its pattern is worked out.

namespace canfdcom::logs {

struct LineWord {
    enum class Kind { text, number, time, date };

    Kind kind = Kind::text;
    std::string_view text;
    std::string gap;  // the signs before it, with one space for any blanks; the last word is empty

    /// Of a number, without `0x`.
    std::string_view digits() const { return text.substr(has_prefix() ? 2 : 0); }
    bool has_prefix() const {
        return kind == Kind::number && text.size() > 2 && (text[1] | 0x20) == 'x';
    }
    bool is_number() const { return kind == Kind::number; }
    bool is_byte() const;  // in hex or decimal
    std::optional<std::uint64_t> value(unsigned base) const;
};

using LineWords = std::vector<LineWord>;

LineWords split_words(std::string_view line);

/// Whether a line has several numbers in a row, as a frame has and a banner has not.
bool has_run_of_numbers(const LineWords& words);

}  // namespace canfdcom::logs
