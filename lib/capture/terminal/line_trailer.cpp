// What stands after the data of a log line: brackets, marks, a time, a count or a note.

#include <charconv>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/terminal/line_scan.hpp"
#include "capture/tokens/vocabulary.hpp"

namespace canfdcom {
namespace {

std::size_t parse_count(std::string_view digits) {
    std::size_t count = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), count);
    return count;
}

/// Up to the first closing bracket, or zero.
std::size_t bracket_length(std::string_view text) {
    const auto last = std::ranges::find_if(text, [](char c) { return c == ']' || c == ')'; });
    return last == text.end() ? 0 : static_cast<std::size_t>(last - text.begin()) + 1;
}

std::size_t trailing_mark_length(LineScan& scan, std::string_view text) {
    if (is_one_of(text[0], "])}>,;:-|'\"\\`")) return 1;
    if (is_beyond_ascii(text[0])) {
        const std::string_view signs = text.substr(0, text.find_first_of(" \t[("));
        return meaning_of_signs(signs) == Meaning::sign ? signs.size() : 0;
    }
    // `(13 bytes)`, `[RX]`
    const bool is_bracketed = is_one_of(text[0], "[(");
    const std::size_t size = is_bracketed ? bracket_length(text.substr(0, 40)) : word_length(text);
    const std::string_view mark = text.substr(0, size);
    // `(7)`; two digits may as well be a byte, unless they count those before them.
    if (const std::string_view digits = mark.substr(std::min<std::size_t>(size, 1), size - 2);
        is_bracketed && size > 2 && is_decimal(digits) &&
        text.data() != scan.line.run.rest.data()) {
        return parse_count(digits) == scan.line.run.bytes.size() ? size : 0;
    }
    const Direction direction = size > 1 ? direction_in(mark) : Direction::unknown;
    const bool stands_last = trim(text.substr(size)).empty();
    if (direction != Direction::unknown && scan.context.mark == Context::Mark::none &&
        stands_last && scan.left.unknown == 0 && (scan.line.run.tokens > 1 || scan.line.stamp)) {
        scan.line.direction = direction;
        return size;
    }
    return is_bracketed && scan.line.run.tokens > 1 &&
                   std::ranges::any_of(mark, is_letter_beyond_hex) && !mark.contains('x')
               ? size
               : 0;
}

/// Whether `text` has three bytes in a row, or a long word of hex.
bool holds_hex(std::string_view text) {
    std::size_t digits = 0;
    while (!text.empty()) {
        std::string_view word = text.substr(0, std::max<std::size_t>(word_length(text), 1));
        text.remove_prefix(word.size());
        if (word_length(word) == 0) continue;
        if (starts_with_any_case(word, "0x")) word.remove_prefix(2);
        const bool is_bytes = std::ranges::all_of(word, is_hex) &&
                              (word.size() <= 3 || word.size() > 8);  // and not an ID
        digits = is_bytes ? digits + std::max<std::size_t>(word.size() & ~std::size_t{1}, 2) : 0;
        if (digits >= 6) return true;
    }
    return false;
}

/// `- pump on`, `<- the reply`, or plain words after a long run.
bool is_note(const LineScan& scan, std::string_view rest) {
    const HexRun& run = scan.line.run;
    const std::string_view note = trim_left(rest);
    if (rest.size() == note.size() && !is_one_of(note[0], "])}>")) return false;
    const std::string_view sign = note.substr(0, note.find_first_not_of("])} -=<>(,"));
    const std::string_view word = note.substr(sign.size(), word_length(note.substr(sign.size())));
    const bool is_set_apart = !trim(sign).empty() && sign.size() < note.size();
    // One bad character in hex makes a word too, but not one as short as `ACK` or `BACK`.
    const bool is_short_word = word.size() <= 4 && std::ranges::all_of(word, is_letter);
    const bool starts_with_word =
        is_beyond_ascii(note[0]) ||
        (word.size() >= 3 &&
         std::ranges::count_if(word, is_letter_beyond_hex) >= (is_short_word ? 1 : 2));
    const bool is_long = run.bytes.size() >= (is_set_apart ? 3 : 5);
    const bool has_words =
        std::ranges::any_of(note, [](char c) { return is_letter(c) || is_beyond_ascii(c); });
    return is_long && has_words && scan.left.numbers == 0 && (is_set_apart || starts_with_word) &&
           !note.contains("\uFFFD") && !holds_hex(note);
}

/// Hex in quotes may stand anywhere in a sentence.
bool take_closing_quote(LineScan& scan, std::string_view rest) {
    if (!is_quoted(scan, rest) || scan.line.run.bytes.size() < 5) return false;
    if (holds_hex(rest)) scan.line.next = rest.substr(1);
    return true;
}

bool take_trailing_marks(LineScan& scan, std::string_view rest) {
    while (!rest.empty()) {
        const std::string_view next = trim_left(rest);
        if (next.empty() ||
            (next.size() < rest.size() && (is_comment(next) || next.starts_with("/*"))))
            return true;
        rest = next;
        if (take_omission(rest, scan.line)) continue;
        std::string_view inside = is_one_of(next[0], "[(") ? trim_left(next.substr(1)) : next;
        const bool may_be_stamp =
            !inside.empty() && is_digit(inside[0]) && next.data() != scan.text.data() &&
            (scan.habits.radix == Habits::Radix::hex || is_one_of(next[0], "[("));
        const auto stamp = may_be_stamp ? take_stamp(inside, scan.habits) : std::nullopt;
        if (stamp && !scan.line.stamp && scan.is_line_start &&
            inside.find_first_not_of("]) \t") == npos) {
            scan.line.stamp = stamp;  // it ends the line, so it can be of no other bytes
            return true;
        }
        if (stamp && (scan.line.stamp || !scan.context.has_prefix)) {
            scan.line.next = next;
            return true;
        }
        const std::size_t size = trailing_mark_length(scan, next);
        if (size == 0) return false;
        rest = next.substr(size);
    }
    return true;
}

}  // namespace

bool is_comment(std::string_view text) {
    if (text.starts_with('#')) return text.size() == 1 || !is_digit(text[1]);
    return text.starts_with(';') || text.starts_with("//");
}

bool is_quoted(const LineScan& scan, std::string_view rest) {
    return !rest.empty() && is_one_of(rest[0], "`\"'") && scan.text.data() != scan.whole.data() &&
           scan.text.data()[-1] == rest[0];
}

bool take_omission(std::string_view& text, LogLine& line) {
    if (!text.starts_with("... ")) return false;
    const std::string_view digits = text.substr(4, count_digits(text.substr(4)));
    std::string_view rest = text.substr(4 + digits.size());
    if (digits.empty() || !starts_with_any_case(rest, " more ")) return false;
    rest.remove_prefix(6);
    text = rest.substr(word_length(rest));
    line.omitted = std::max<std::size_t>(parse_count(digits), 1);
    return true;
}

bool take_trailer(LineScan& scan, std::string_view rest) {
    if (take_trailing_marks(scan, rest) || take_closing_quote(scan, rest)) return true;
    scan.line.has_note = !scan.line.is_literal && is_note(scan, rest);
    return scan.line.has_note;
}

}  // namespace canfdcom
