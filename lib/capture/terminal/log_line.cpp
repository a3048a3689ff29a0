// A line is any number of marks (time, direction, port, length, offset) in any order, then the
// data, then perhaps a text column or more marks. No program's layout is known by name.

#include "capture/terminal/log_line.hpp"
#include "base/strings.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "capture/terminal/line_scan.hpp"
#include "capture/tokens/string_literal.hpp"
#include "capture/tokens/vocabulary.hpp"
#include "codec/modes/slcan_line.hpp"
#include "text/json_fields.hpp"

namespace canfdcom {
namespace {

bool take_literal(LineScan& scan) {
    const bool is_bytes = to_lower(scan.text[0]) == 'b' && scan.text.size() > 1 &&
                          (scan.text[1] == '\'' || scan.text[1] == '"');
    const bool is_escaped = (scan.text[0] == '"' || scan.text[0] == '\'') &&
                            scan.text.find('\\') < scan.text.find(scan.text[0], 1);
    if (!is_bytes && !is_escaped) return false;
    scan.line.run.clear();
    scan.line.is_literal = true;
    const char quote = scan.take(is_bytes ? 2 : 1).back();
    if (take_string_literal(scan.text, quote, scan.line.run.bytes) != LiteralEnd::closed)
        scan.is_unreadable = true;
    const std::string_view next =
        scan.text.substr(std::min(scan.text.find_first_not_of(" ,)"), scan.text.size()));
    const bool is_list =
        next.size() > 1 && (is_one_of(next[0], "'\"") || is_one_of(next[1], "'\""));
    if (is_list && !scan.is_unreadable) {
        scan.line.next = next;
    } else if (!take_trailer(scan, scan.text)) {
        scan.is_unreadable = true;
    }
    return true;
}

/// A terminal that shows an SLCAN adapter's text loses nothing but the CR.
bool take_slcan_line(LineScan& scan) {
    if (!is_one_of(scan.text[0], "tTrR") || scan.text.size() < 5 || !is_digit(scan.text[1]))
        return false;
    const std::string_view word = scan.text.substr(0, word_length(scan.text));
    Frame frame;
    if (slcan::read_frame(word, frame)) return false;
    scan.line.run.clear();
    append(scan.line.run.bytes, as_bytes(word));
    scan.line.run.bytes.push_back('\r');
    scan.line.run.prefixed = true;
    scan.take(word.size());
    for (const std::string_view end : {"<cr>", "\\r", "<lf>", "\\n"}) {
        if (starts_with_any_case(scan.text, end)) scan.take(end.size());
    }
    scan.is_unreadable = !take_trailer(scan, scan.text);
    return true;
}

/// `12  09:26:53.011 ...`; a stamp in brackets may as well follow the last byte of a read.
bool take_line_number(LineScan& scan, std::string_view token) {
    if (scan.context.has_prefix || !scan.is_line_start || token.empty() || !is_decimal(token))
        return false;
    std::string_view rest = scan.text.substr(token.size());
    if (rest.empty() || !is_one_of(rest[0], " \t,;")) return false;
    rest = trim_left(rest.substr(1));
    if (rest.size() < 4 || !is_digit(rest[0]) || rest[2] == ' ' || !take_stamp(rest, scan.habits))
        return false;
    scan.take(token.size());
    return true;
}

/// Scans the data after `token` and tells whether that is its length: `IN 4 AA C8 23 01`.
bool counts_data(LineScan& scan, std::string_view token) {
    const std::string_view rest = scan.text.substr(token.size());
    if (token.empty() || token[0] == '0' || !is_decimal(token) || rest.empty() ||
        !is_blank(rest[0]))
        return false;
    HexRun& run = scan.line.run;
    run.scan(trim_left(rest), scan.habits);
    const std::size_t count = run.bytes.size();
    if (token != std::to_string(count) || !take_trailer(scan, run.rest)) return false;
    // An info byte counts the bytes after it too, but in hex, and is written as they are.
    const bool is_narrower = count < 10 &&
                             starts_with_any_case(trim_left(rest), to_lower(to_hex(run.bytes))) &&
                             std::ranges::min(run.bytes) < 0x10;
    auto& lengths = scan.habits.lengths;
    lengths.are_narrower |= is_narrower;
    if (count >= 10) lengths.counts.set(count % lengths.counts.size());
    ++lengths.fits;
    return true;
}

bool is_offset(const LineScan& scan, std::string_view token, std::string_view separator,
               std::string_view data) {
    const HexRun& run = scan.line.run;
    if (separator == "-") {
        // `Rx:000012-AA C8`
        return scan.context.has_prefix && token.size() > 2 && is_decimal(token) &&
               run.digits == 2 && !data.substr(2).starts_with('-');
    }
    if (separator.starts_with(':')) {
        if (separator.size() > 1) return run.tokens == 1 || data[run.digits] != ':';
        return !run.has_colons && (run.tokens > 1 || token.size() > run.digits + 1);
    }
    if (token.size() <= 2) {
        const bool is_set_apart = run.tokens > 1 && !data.substr(run.digits).starts_with(separator);
        return is_set_apart && token == std::to_string(run.bytes.size());
    }
    if (scan.offsets.continues(token) || (run.column != HexRun::Column::none && token.size() >= 4))
        return true;
    const bool is_zero = token.find_first_not_of('0') == npos;
    if (token.size() == run.digits)
        return separator.size() > 1 && (is_zero || scan.habits.has_offsets);
    if (token.size() > 4) return token[0] == '0' || is_decimal(token);
    return is_zero ||
           (token[0] == '0' && token.back() == '0' && (run.tokens >= 8 || scan.habits.has_offsets));
}

/// If `token` is an offset or a count before the data, takes it and scans the data.
bool take_offset(LineScan& scan, std::string_view token) {
    static constexpr CharSet after_offset{" \t:|-"};
    std::string_view rest = scan.text.substr(token.size());
    if (rest.empty() || (token.size() <= 2 && rest[0] == ' ' && !rest.starts_with("  ")))
        return false;
    if (starts_with_any_case(token, "0x")) token.remove_prefix(2);
    if (token.size() > 4 && to_lower(token.back()) == 'h') token.remove_suffix(1);
    if (token.empty() || token.size() > 16 || !std::ranges::all_of(token, is_hex)) return false;

    const std::string_view separator = rest.substr(0, after_offset.span(rest));
    // Scanning the run costs as much as the rest of the line, so `AA-C8` is turned away before it.
    if (separator.empty() || (separator == "-" && token.size() <= 2)) return false;
    rest.remove_prefix(separator.size());
    HexRun& run = scan.line.run;
    run.scan(rest, scan.habits);
    if (run.tokens == 0 || !is_offset(scan, token, separator, rest)) return false;
    scan.line.offset = token;
    scan.context.is_delimited |= separator.starts_with(':');
    scan.left.numbers = 0;
    scan.text = rest;
    return true;
}

/// Goes past hex that is not the data, and remembers it.
void leave_hex(LineScan& scan) {
    const HexRun& run = scan.line.run;
    if (run.tokens == 0) {
        const std::string_view token = scan.text.substr(0, word_length(scan.text));
        if (token.empty() || !std::ranges::all_of(token, is_hex) ||
            std::ranges::all_of(token, is_letter)) {
            if (token.size() > 2 && std::ranges::all_of(token, is_hex) && scan.left.unknown == 0)
                scan.left.has_letters = true;
            take_mark(scan);
            return;
        }
        scan.left.longest_near_hex =
            std::max(scan.left.longest_near_hex, is_decimal(token) ? 0 : token.size());
        scan.left.broken_run = std::max(scan.left.broken_run, ++scan.left.numbers);
        scan.take(token.size());
        return;
    }
    const std::string_view taken =
        scan.take(std::max<std::size_t>(1, run.rest.data() - scan.text.data()));
    const bool has_letters = std::ranges::any_of(taken, is_letter);
    if (!has_letters && run.tokens <= 3 && !scan.text.empty() && is_one_of(scan.text[0], "])"))
        return;
    if (has_letters && run.tokens == 1 && !std::ranges::any_of(taken, is_digit) &&
        taken.size() != 2) {
        add_unknown(scan, taken);
        return;
    }
    scan.left.numbers += run.tokens;
    scan.left.broken_run =
        std::max(scan.left.broken_run, has_letters || run.digits == 2 ? run.tokens : 0);
    scan.left.pairs += run.digits == 2 ? run.tokens : 0;
    scan.left.longest_near_hex = std::max(scan.left.longest_near_hex, has_letters ? run.digits : 0);
    scan.left.has_letters |= has_letters;
    scan.context.is_delimited = false;
}

bool take_hex(LineScan& scan) {
    const std::string_view token = scan.text.substr(0, word_length(scan.text));
    if (scan.context.expects_number && !token.empty() && is_decimal(token)) {
        scan.take(token.size());
        scan.context.expects_number = scan.context.is_counting = false;
        return false;
    }
    if (take_line_number(scan, token)) return false;
    if (token.size() == 3 && !is_digit(token[0]) && meaning_of_word(token) != Meaning::unknown) {
        take_mark(scan);  // `DCE:` is no offset
        return false;
    }
    HexRun& run = scan.line.run;
    const bool is_in_hex = scan.habits.radix == Habits::Radix::hex;
    const bool may_be_length = is_in_hex && scan.context.has_prefix && scan.line.offset.empty() &&
                               scan.habits.lengths.are_possible();
    const bool is_length = may_be_length && counts_data(scan, token);
    if (is_length && scan.habits.lengths.are_certain()) {
        scan.text = trim_left(scan.text.substr(token.size()));
        scan.line.has_guessed_length = !scan.habits.lengths.are_narrower;
        return true;
    }
    if (!is_in_hex || !scan.line.offset.empty() || !take_offset(scan, token))
        run.scan(scan.text, scan.habits);
    if (run.tokens == 0 || !take_trailer(scan, run.rest)) {
        leave_hex(scan);
        return false;
    }
    if (!scan.context.expects_number) scan.line.data_text = scan.text;
    if (may_be_length && !is_length) {
        scan.is_unreadable |= scan.habits.lengths.are_certain();
        ++scan.habits.lengths.misfits;
    }
    return true;
}

/// The first of a list of signed bytes.
bool starts_with_minus(const LineScan& scan) {
    return scan.habits.radix != Habits::Radix::hex && scan.text.size() > 1 && scan.text[0] == '-' &&
           is_digit(scan.text[1]) &&
           (scan.text.data() == scan.whole.data() || is_one_of(scan.text.data()[-1], "[({ "));
}

/// Takes the next mark and returns false, or takes the data.
bool take_data(LineScan& scan) {
    const char c = scan.text[0];
    const bool is_spaced_pair = scan.text.size() > 5 && scan.text[2] == ' ' && scan.text[5] == ' ';
    // In `[1, 35, 1.5]` the last number is no byte, but no time either.
    const bool is_in_list = scan.habits.radix != Habits::Radix::hex && scan.left.numbers > 1;
    if (is_digit(c) && !is_spaced_pair && !is_in_list &&
        !starts_with_dotted_hex(scan.text, scan.habits) && (take_time(scan) || take_address(scan)))
        return false;
    if (take_literal(scan) || take_slcan_line(scan)) return true;
    // `from`, `bytes`, `COM3`: trying them as hex would be slow.
    const bool is_word = is_letter(c) && scan.text.size() > 1 && is_letter_beyond_hex(scan.text[1]);
    if ((is_hex(c) && !is_word) || c == '\\' || c == '$' || c == '%' || starts_with_minus(scan))
        return take_hex(scan);
    if (c == '.' && take_omission(scan.text, scan.line)) return false;
    take_mark(scan);
    return false;
}

LogLine::Kind parse(LineScan& scan) {
    for (scan.text = trim_left(scan.text); !scan.text.empty(); scan.text = trim_left(scan.text)) {
        if (!scan.context.has_prefix && is_comment(scan.text)) break;
        if (scan.text[0] == '"' && starts_with_json_key(scan.text)) return take_json_fields(scan);
        if (take_data(scan)) return judge_data(scan);
        scan.context.has_prefix = true;
    }
    return judge_without_data(scan);
}

}  // namespace

void parse_log_line(std::string_view text, bool is_line_start, const DumpOffsets& offsets,
                    Habits& habits, LogLine& line) {
    line.stamp.reset();
    line.direction = Direction::unknown;
    line.port = line.offset = line.next = line.data_text = {};
    line.label.clear();
    line.stated_length = line.omitted = 0;
    line.is_evident = true;
    line.is_literal = line.has_note = line.has_tag = line.has_guessed_length = false;
    LineScan scan{text, is_line_start, offsets, habits, line};
    line.kind = parse(scan);
}

}  // namespace canfdcom
