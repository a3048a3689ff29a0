#include "signals/dbc/scanner.hpp"

#include <charconv>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "signals/signal.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view spaces = " \t\n\f\x1A";  // DOS ended a file with 1A

bool starts_name(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || is_beyond_ascii(c);
}

/// The format allows less, but people write such names.
bool continues_name(char c) {
    return starts_name(c) || is_one_of(c, "-+./%#&$");
}

bool continues_number(char c) {
    return starts_name(c) || c == '.' || c == '-' || c == '+';
}

/// Every keyword that matters is in capitals and has an underscore.
bool starts_with_keyword(std::string_view line) {
    line = trim_left(line);
    const std::string_view word =
        line.substr(0, line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_"));
    return word.size() >= 3 && word.ends_with('_');
}

}  // namespace

bool is_dbc_name(std::string_view text) {
    const auto fits = [](char c) { return continues_name(c) || c == ' '; };
    if (text.empty() || text.size() > longest_signal_text) return false;
    if (!starts_name(text[0]) || !std::ranges::all_of(text, fits)) return false;
    return std::ranges::none_of(text, is_beyond_ascii) || escape_controls(text) == text;
}

bool DbcScanner::next_statement() {
    problem_.clear();
    for (; at_ < text_.size(); ++at_) {
        if (text_[at_] != ';' && !is_one_of(text_[at_], spaces)) return true;
        line_ += text_[at_] == '\n' ? 1 : 0;
    }
    return false;
}

void DbcScanner::skip_statement() {
    for (char c = peek(); c != ';'; c = peek()) {
        if (c != '"' || is_escaped(at_)) {
            ++at_;
        } else if (!skip_quoted()) {
            return;
        }
    }
}

void DbcScanner::skip_line() {
    at_ += rest_of_line().size();
}

void DbcScanner::skip_name_lines() {
    const auto fits = [](char c) { return continues_name(c) || is_blank(c); };
    do {
        skip_line();
    } while (next_statement() && std::ranges::all_of(rest_of_line(), fits));
}

void DbcScanner::skip_nodes() {
    for (; text_[at_] != '\n'; ++at_) {
        const std::string_view rest = text_.substr(at_);
        if (rest.starts_with(" SG_ ") || rest.starts_with(" BO_ ")) return;
        if (rest.starts_with("//")) return skip_line();
    }
}

std::string_view DbcScanner::rest_of_line() const {
    return text_.substr(at_, text_.find('\n', at_) - at_);
}

char DbcScanner::peek() {
    while (is_blank(text_[at_])) ++at_;
    if (text_[at_] != '\n') return text_[at_];
    const std::size_t next = text_.find_first_not_of(spaces, at_);
    if (next == std::string_view::npos || is_letter(text_[next]) || text_[next] == '/') return ';';
    move_to(next);
    return text_[at_];
}

bool DbcScanner::accept(char mark) {
    if (!ok() || peek() != mark) return false;
    ++at_;
    return true;
}

void DbcScanner::expect(char mark) {
    if (!accept(mark)) fail(fmt::format("'{}'", mark));
}

std::string_view DbcScanner::name(std::string_view what) {
    const std::string_view word = take_while(continues_name);
    if (is_dbc_name(word)) return word;
    at_ -= word.size();
    fail(what);
    return {};
}

std::uint64_t DbcScanner::integer(std::string_view what) {
    const std::string_view word = take_while(starts_name);
    const bool is_hex = starts_with_any_case(word, "0x");
    const char* const end = word.data() + word.size();
    std::uint64_t value = 0;
    const auto read = std::from_chars(word.data() + (is_hex ? 2 : 0), end, value, is_hex ? 16 : 10);
    if (read.ec == std::errc{} && read.ptr == end) return value;
    at_ -= word.size();
    fail(what);
    return 0;
}

Decimal DbcScanner::number(std::string_view what) {
    const std::string_view word = take_while(continues_number);
    if (auto value = Decimal::parse(word)) return std::move(*value);
    at_ -= word.size();
    if (starts_with_any_case(word, "0x"))
        return Decimal::parse(std::to_string(integer(what))).value();
    fail(what);
    return {};
}

std::string_view DbcScanner::quoted(std::string_view what) {
    if (ok() && peek() == '"' && !is_escaped(at_)) {
        const std::size_t start = at_;
        const std::uint64_t line = line_;
        if (skip_quoted()) return text_.substr(start + 1, at_ - start - 2);
        at_ = start;
        line_ = line;
    }
    fail(fmt::format("{} in quotes", what));
    return {};
}

void DbcScanner::fail(std::string_view what) {
    if (!ok()) return;
    const std::string_view near = text_.substr(at_, 80);
    const std::string_view found = trim(near.substr(0, near.find('\n')));
    problem_ = found.empty() ? fmt::format("the line ends before {}", what)
                             : fmt::format("expected {} at {}", what, cite(found));
}

std::string_view DbcScanner::take_while(bool (*fits)(char)) {
    if (!ok() || peek() == ';') return {};
    const std::size_t start = at_;
    while (fits(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
}

void DbcScanner::move_to(std::size_t at) {
    line_ += std::ranges::count(text_.substr(at_, at - at_), '\n');
    at_ = at;
}

/// A text may have many lines, and even quote statements. But if it runs over a keyword and its
/// closing quote does not end a statement, then it was never closed: it ends before that keyword.
bool DbcScanner::skip_quoted() {
    std::size_t close = at_;
    do {
        close = text_.find('"', close + 1);
    } while (close != std::string_view::npos && is_escaped(close));
    const bool is_closed = close != std::string_view::npos;
    const std::string_view inside = text_.substr(0, is_closed ? close : text_.size() - 1);
    if (!is_closed || !is_one_of(trim_left(text_.substr(close + 1))[0], ";\n")) {
        for (std::size_t end = inside.find('\n', at_); end != std::string_view::npos;
             end = inside.find('\n', end + 1)) {
            if (!starts_with_keyword(inside.substr(end + 1))) continue;
            move_to(end);
            return false;
        }
    }
    move_to(inside.size() + (is_closed ? 1 : 0));
    return is_closed;
}

}  // namespace canfdcom
