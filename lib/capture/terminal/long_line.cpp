#include "capture/terminal/long_line.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/terminal/line_scan.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t longest_mark = 64;

/// The quote of a Python byte string that `text` leaves open, or 0.
char open_quote(std::string_view text) {
    char quote = 0;
    if (!text.contains('\'') && !text.contains('"')) return quote;
    for (std::size_t i = 1; i < text.size(); ++i) {
        if (quote == 0) {
            if (text[i - 1] == 'b' && (text[i] == '\'' || text[i] == '"')) quote = text[i];
        } else if (text[i] == '\\') {
            ++i;
        } else if (text[i] == quote) {
            quote = 0;
        }
    }
    return quote;
}

/// Before an escape that may be incomplete.
std::size_t whole_escapes(std::string_view text) {
    constexpr std::size_t longest_escape = 4;
    const std::size_t last = text.rfind('\\');
    if (last == npos || text.size() - last > longest_escape) return text.size();
    return text.find_last_not_of('\\', last) + 1;
}

}  // namespace

std::size_t whole_tokens(std::string_view text) {
    const std::size_t tail = text.size() - std::min(text.size(), longest_mark);
    const std::string_view end = text.substr(tail);
    if (const std::size_t bracket = end.rfind('[');
        bracket != npos && end.size() - bracket < longest_mark) {
        // A time stamp stays with the first of its bytes.
        const std::size_t close = end.find(']', bracket);
        if (close == npos || end.find_first_not_of(' ', close + 1) + 3 > end.size() ||
            end.back() == ']')
            return tail + bracket;
    }
    if (const std::size_t at = end.find_last_of(" \t,;}"); at != npos) return tail + at + 1;
    if (const std::size_t at = end.find_last_of("-:"); at != npos) return tail + at + 1;
    if (const std::size_t at = end.find_last_of("xX"); at != npos && tail + at > 0)
        return tail + at - 1;
    const std::size_t digits = std::find_if_not(text.rbegin(), text.rend(), is_hex) - text.rbegin();
    return text.size() - digits % 2;
}

std::string_view LongLine::add(const Line& piece) {
    if (piece.starts) is_comment_ = is_comment(trim_left(piece.text));
    if (is_comment_) return {};
    text_ = carried_;
    text_ += piece.text;
    carried_.clear();
    is_open_ = !piece.ends;
    if (piece.ends) return text_;

    const char quote = open_quote(text_);
    std::size_t size = quote != 0 ? whole_escapes(text_) : whole_tokens(text_);
    if (text_.size() - size > 2 * longest_mark) size = text_.size();
    if (quote != 0) carried_ = {'b', quote};
    carried_ += std::string_view{text_}.substr(size);
    text_.resize(size);
    if (quote != 0) text_ += quote;
    return text_;
}

}  // namespace canfdcom
