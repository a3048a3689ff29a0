#include "text/json_records.hpp"

#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// A longer object is passed on in pieces, as any long line is.
constexpr std::size_t longest_record = std::size_t{64} * 1024;

bool starts_records(const Line& line) {
    const std::string_view text = trim(line.text);
    if (!line.starts) return false;
    if (!line.ends) return text.contains("{\"") || text.contains("{ \"");
    const std::size_t brace = text.find_first_not_of("[, ");
    if (brace == npos || text[brace] != '{') return false;
    const std::string_view inside = trim_left(text.substr(brace + 1));
    if (!inside.empty() && inside[0] != '"') return false;
    return brace > 0 || !text.ends_with('}') || text.find('{', 1) != npos;
}

}  // namespace

bool JsonRecords::take_json(const Line& line) {
    // C's arrays start with a brace too.
    const bool lacks_key = line.starts && record_ == "{ " && !trim(line.text).starts_with('"');
    if (lacks_key) finish();
    if (!is_open_ && !starts_records(line)) return false;
    is_open_ = true;
    scan(line);
    if (!line.ends) return true;
    is_indented_ |= is_one_of(last_sign_, "{[,");
    if (depth_ > 0 && is_indented_ && !in_string_ && !line.lacks_end) {
        record_ += ' ';
    } else {
        finish();
    }
    return true;
}

void JsonRecords::scan(const Line& line) {
    const std::string_view text = line.starts ? trim_left(line.text) : line.text;
    std::size_t start = 0;
    const auto end_record = [&](std::size_t end, bool lacks_end) {
        add(text.substr(start, end - start), line.number);
        start = end;
        pass(lacks_end);
    };
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (in_string_) {
            in_string_ = is_escaped_ || c != '"';
            is_escaped_ = !is_escaped_ && c == '\\';
            continue;
        }
        in_string_ = c == '"';
        // Only the value of a field belongs to the object around it.
        if (c == '{' && (last_sign_ != ':' || depth_ == 0))
            end_record(at, depth_ > 0 && last_sign_ != '[');
        if (c == '{') ++depth_;
        if (c == '}' && depth_ > 0 && --depth_ == 0) end_record(at + 1, false);
        if (!is_blank(c)) last_sign_ = c;
    }
    add(text.substr(start), line.number);
}

void JsonRecords::add(std::string_view text, std::uint64_t line) {
    if (record_.empty() && !is_in_pieces_) first_line_ = line;
    if (record_.size() > longest_record) {
        read_({record_, first_line_, !std::exchange(is_in_pieces_, true), false});
        record_.clear();
    }
    record_ += text;
}

void JsonRecords::pass(bool lacks_end) {
    if (is_in_pieces_ || record_.find_first_not_of("[]{}, \t") != npos)
        read_({record_, first_line_, !is_in_pieces_, true, lacks_end});
    record_.clear();
    depth_ = 0;
    is_in_pieces_ = is_indented_ = false;
}

void JsonRecords::finish() {
    pass(depth_ > 0);
    last_sign_ = 0;
    is_open_ = in_string_ = is_escaped_ = false;
}

}  // namespace canfdcom
