#pragma once

#include "capture/terminal/log_line.hpp"

namespace canfdcom {

/// Tells from the lines before it whether a log's last line, which has no line end, was cut short.
class LastLine {
public:
    /// For each whole line of data.
    void learn(const LogLine& line) {
        has_lone_digits_ |= line.run.lone_digits > 0;
        common_parts_ = common_parts_.value_or(~0U) & parts_of(line);
        digits_ = line.run.digits;
    }

    /// For each line of a log in decimal, whose lists may span lines.
    void follow_brackets(std::string_view text);

    /// One of cut_sign, or nothing. `line` is what the parser made of `text`.
    std::string_view find_cut(std::string_view text, const LogLine& line) const;

    /// Whether nothing follows the last byte that would show it to be the last.
    static bool ends_in_data(std::string_view text, const LogLine& line);

private:
    static unsigned parts_of(const LogLine& line) {
        return (line.stamp ? 1U : 0U) | (line.direction != Direction::unknown ? 2U : 0U) |
               (line.offset.empty() ? 0U : 4U) |
               (line.run.column != HexRun::Column::none ? 8U : 0U);
    }

    std::optional<unsigned> common_parts_;
    std::size_t digits_ = 0;
    bool has_lone_digits_ = false;
    bool in_list_ = false;
};

}  // namespace canfdcom
