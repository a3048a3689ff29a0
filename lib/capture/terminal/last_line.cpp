#include "capture/terminal/last_line.hpp"

#include "base/strings.hpp"
#include "text/cut_line.hpp"

namespace canfdcom {

void LastLine::follow_brackets(std::string_view text) {
    const std::size_t bracket = text.find_last_of("[](){}");
    if (bracket != std::string_view::npos) in_list_ = is_one_of(text[bracket], "[({");
}

bool LastLine::ends_in_data(std::string_view text, const LogLine& line) {
    const HexRun& run = line.run;
    return !line.is_literal && run.column == HexRun::Column::none &&
           run.rest.data() + run.rest.size() == text.data() + text.size() &&
           run.rest.find_first_not_of(" \t,;:-.\\x") == std::string_view::npos;
}

std::string_view LastLine::find_cut(std::string_view text, const LogLine& line) const {
    const HexRun& run = line.run;
    const bool is_json = text.contains("\":");
    if (!is_json && !ends_in_data(text, line)) return {};
    if (in_list_ || leaves_bracket_open(text)) return cut_sign::open_bracket;
    if (is_json) return {};
    if ((run.lone_digits == 1 || (run.lone_digits > 1 && common_parts_)) && !has_lone_digits_ &&
        (ends_in_lone_digit(text) || text.ends_with('x')))
        return cut_sign::lone_digit;
    // The start of a time, of an offset or of a text column reads as bytes.
    if ((common_parts_.value_or(0) & ~parts_of(line)) != 0) return cut_sign::missing_part;
    // In a dump of words, the first digits of a word are not its first byte.
    const bool has_words = !line.offset.empty() && !text.contains(':');
    const std::size_t digits = std::max(digits_, run.digits);
    if (has_words && digits > 2 && 2 * run.bytes.size() % digits != 0)
        return cut_sign::missing_part;
    return {};
}

}  // namespace canfdcom
