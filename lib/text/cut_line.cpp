#include "text/cut_line.hpp"

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {

bool leaves_bracket_open(std::string_view text) {
    std::size_t depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '\\') ++at;
        if (c == '"') in_string = !in_string;
        if (in_string) continue;
        if (is_one_of(c, "[({")) ++depth;
        if (is_one_of(c, "])}") && depth > 0) --depth;
    }
    return in_string || depth > 0;
}

bool ends_in_lone_digit(std::string_view text) {
    return !text.empty() && is_hex(text.back()) &&
           (text.size() == 1 || !is_hex(text[text.size() - 2]));
}

bool ends_in_small_decimal(std::string_view text) {
    const std::string_view last = text.substr(text.find_last_not_of("0123456789") + 1);
    if (last.empty() || last.size() > 2) return false;
    if (last[0] != '0') return last.size() == 1 || last <= "25";
    // A zero starts a longer number only where numbers are padded: `007`.
    for (std::size_t at = text.find(" 0"); at != std::string_view::npos;
         at = text.find(" 0", at + 1)) {
        if (count_digits(text.substr(at + 1)) == 3) return true;
    }
    return false;
}

std::string describe_cut(std::string_view sign) {
    return fmt::format("the line seems cut short: it has no end, and {}", sign);
}

}  // namespace canfdcom
