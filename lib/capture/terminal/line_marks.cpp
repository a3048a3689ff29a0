// What stands before the data of a log line: times, directions, ports, lengths and other words.

#include <charconv>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/terminal/line_scan.hpp"
#include "capture/tokens/vocabulary.hpp"

namespace canfdcom {
namespace {

/// `127.0.0.1 :10001`; zero if `text` does not start with an address.
std::size_t address_length(std::string_view text) {
    static constexpr CharSet digits_and_dots{"0123456789."};
    const std::size_t size = digits_and_dots.span(text);
    if (size < 3 || size > 15 || std::ranges::count(text.substr(0, size), '.') != 3) return 0;
    // After a space, two digits are a byte of data rather than a TCP port.
    for (const std::string_view colon : {":", " :", " : "}) {
        const std::size_t port = size + colon.size();
        if (text.substr(size).starts_with(colon) && port < text.size() && is_digit(text[port]) &&
            (colon.size() < 3 || is_decimal(text.substr(port, 3))))
            return port + count_digits(text.substr(port));
    }
    return size;
}

/// Numbers before a mark are counters and lengths.
void note_mark(LineScan& scan) {
    if (!scan.left.has_letters) scan.left.broken_run = scan.left.pairs = 0;
    scan.left.numbers = 0;
    scan.context.is_delimited = true;
}

bool take_bare_date(LineScan& scan) {
    std::string_view rest = scan.text;
    DateOrder order = scan.habits.date_order;
    if (scan.text.size() < 8 || !is_digit(rest[0]) || !take_date(rest, order)) return false;
    const std::string_view date = scan.text.substr(0, scan.text.size() - rest.size());
    const bool could_be_hex =
        std::ranges::contains(date, '-') && (date.size() <= 8 || rest.starts_with('-'));
    if (could_be_hex || rest.starts_with('.')) return false;
    scan.text = rest;
    return true;
}

void set_direction(LineScan& scan, Direction direction, Context::Mark mark) {
    if (mark > scan.context.mark) {
        scan.line.direction = direction;
        scan.context.mark = mark;
    } else if (mark == Context::Mark::word && direction != scan.line.direction) {
        scan.context.describes_device = true;  // totals: `RX: 86 TX: 40`
    }
    scan.context.unknown_since_mark = false;
    const std::string_view next = trim_left(scan.text);
    scan.context.announces_payload =
        next.starts_with(':') || next.starts_with(']') || mark == Context::Mark::arrow;
    note_mark(scan);
}

void set_arrow(LineScan& scan, char arrow) {
    if (arrow == '<') scan.habits.has_left_arrows = true;
    if (scan.context.mark == Context::Mark::none) scan.context.arrow = arrow;
    const bool announces =
        scan.context.mark == Context::Mark::none || scan.context.announces_payload;
    set_direction(scan, arrow == '<' ? Direction::received : Direction::sent, Context::Mark::arrow);
    scan.context.announces_payload = announces && scan.line.stamp;
}

bool take_direction_letter(LineScan& scan, std::string_view word) {
    if (word.size() != 1 || scan.text.empty() || !is_one_of(to_lower(word[0]), "rwts"))
        return false;
    const std::string_view next = trim_left(scan.text);
    const bool precedes_data =
        scan.left.unknown == 0 && word_length(next) == 2 && hex_pair_value(next.data()) <= 0xFF;
    if (!is_one_of(scan.text[0], ":]><") && !precedes_data) return false;
    set_direction(scan, to_lower(word[0]) == 'r' ? Direction::received : Direction::sent,
                  Context::Mark::letter);
    return true;
}

/// `length=40`, `HEX/40`
bool take_setting(LineScan& scan, Meaning meaning) {
    const bool precedes_data =
        meaning == Meaning::data || direction_of(meaning) != Direction::unknown;
    if (scan.text.size() < 2 || !is_one_of(scan.text[0], precedes_data ? "/" : "=/") ||
        !is_digit(scan.text[1]))
        return false;
    const std::string_view value = scan.text.substr(1, word_length(scan.text.substr(1)));
    if (!is_decimal(value) || scan.text.substr(1 + value.size()).starts_with('.')) return false;
    scan.take(1 + value.size());
    return direction_of(meaning) == Direction::unknown;
}

void apply(LineScan& scan, Meaning meaning, std::string_view word) {
    scan.context.expects_number = meaning == Meaning::count;
    switch (meaning) {
        case Meaning::received:
        case Meaning::sent: set_direction(scan, direction_of(meaning), Context::Mark::word); return;
        case Meaning::left_arrow: set_arrow(scan, '<'); return;
        case Meaning::right_arrow: set_arrow(scan, '>'); return;
        case Meaning::port: scan.line.port = word; break;
        case Meaning::unit: scan.context.is_counting = scan.left.numbers == 0; break;
        case Meaning::data: scan.context.unknown_since_mark = false; break;
        case Meaning::host:
            // `DEV -> PC` is received, and `DEV <- PC` sent.
            if (scan.context.mark == Context::Mark::arrow) {
                scan.line.direction =
                    scan.context.arrow == '>' ? Direction::received : Direction::sent;
            }
            scan.context.follows_host = true;
            break;
        case Meaning::garbage: scan.context.is_garbled = true; [[fallthrough]];
        case Meaning::identity: scan.context.describes_device = true; [[fallthrough]];
        case Meaning::unknown: add_unknown(scan, word); return;
        default: break;
    }
    if (meaning != Meaning::sign) scan.left.numbers = 0;
    if (meaning == Meaning::unit && scan.left.pairs > 0) --scan.left.pairs;
    scan.context.is_delimited = true;
}

/// What stands before `word` in the line.
std::string_view text_before(const LineScan& scan, std::string_view word) {
    return trim({scan.whole.data(), word.data()});
}

/// `Reply`, `Master:`, `to device`
void note_role(LineScan& scan, Meaning meaning, std::string_view word) {
    const bool names_a_message = meaning == Meaning::request || meaning == Meaning::answer;
    if (!names_a_message && meaning != Meaning::host && meaning != Meaning::device) return;
    const std::string before = " " + to_lower(text_before(scan, word));
    const bool is_target = !names_a_message && before.ends_with(" to");
    if (!names_a_message && !is_target && !before.ends_with(" from") &&
        !scan.text.starts_with(':') && !scan.text.starts_with(']'))
        return;
    const bool is_host_side = meaning == Meaning::request || meaning == Meaning::host;
    scan.context.implied = is_host_side != is_target ? Direction::sent : Direction::received;
    scan.context.names_a_message = names_a_message;
}

/// `13 bytes`, `length=13`, `Length: 13`
void note_length(LineScan& scan, Meaning meaning, std::string_view word) {
    std::string_view number;
    if (meaning == Meaning::unit && starts_with_any_case(word, "byte")) {
        number = text_before(scan, word);
        number.remove_prefix(number.find_last_of(" \t([,") + 1);
    } else if (meaning == Meaning::count && starts_with_any_case(word, "len")) {
        static constexpr CharSet before_value{" =:"};
        number = scan.text.substr(before_value.span(scan.text));
        number = number.substr(0, word_length(number));
    }
    if (!number.empty() && is_decimal(number))
        std::from_chars(number.data(), number.data() + number.size(), scan.line.stated_length);
}

/// `Port 1:`, `COM 3`, `port=1`; the vocabulary has those without a separator.
bool take_numbered_port(LineScan& scan, std::string_view word) {
    constexpr std::array<std::string_view, 5> stems = {"port", "com", "ch", "channel", "uart"};
    if (scan.text.size() < 2 || !is_one_of(scan.text[0], " =") || !is_digit(scan.text[1]) ||
        std::ranges::none_of(stems, [&](auto stem) { return equals_any_case(word, stem); }))
        return false;
    const std::string_view number = scan.text.substr(1, word_length(scan.text.substr(1)));
    const std::string_view after = trim_left(scan.text.substr(1 + number.size()));
    const bool may_be_data =
        scan.text[0] == ' ' && !equals_any_case(word, "com") && (after.empty() || is_hex(after[0]));
    if (!is_decimal(number) || may_be_data) return false;
    scan.take(1 + number.size());
    apply(scan, Meaning::port, {word.data(), scan.text.data()});
    return true;
}

void take_word(LineScan& scan) {
    std::size_t size = word_length(scan.text);
    const bool may_be_month =
        is_letter(scan.text[0]) && size >= 3 && (size == 3 || !is_letter(scan.text[3]));
    if (may_be_month && take_time(scan)) return;
    const Meaning meaning = meaning_of_word(scan.text.substr(0, size));
    // `Q-RX` and `can.serial` are one word.
    while (meaning == Meaning::unknown && size + 1 < scan.text.size() &&
           is_one_of(scan.text[size], "-.") && is_letter(scan.text[size + 1]) &&
           !std::ranges::all_of(scan.text.substr(size + 1, 2), is_hex)) {
        size += 1 + word_length(scan.text.substr(size + 1));
    }
    const std::string_view word = scan.take(size);
    scan.context.describes_device |=
        equals_any_case(word, "serial") && starts_with_any_case(scan.text, " number");
    note_role(scan, meaning, word);
    note_length(scan, meaning, word);
    if (!take_numbered_port(scan, word) && !take_direction_letter(scan, word) &&
        !take_setting(scan, meaning))
        apply(scan, meaning, word);
}

void take_signs(LineScan& scan) {
    if (take_time(scan)) return;
    const std::string_view signs =
        scan.take(std::ranges::find_if_not(scan.text, is_beyond_ascii) - scan.text.begin());
    const Meaning meaning = meaning_of_signs(signs);
    apply(scan, meaning, signs);
    if (meaning == Meaning::unknown) ++scan.left.words;
    const bool is_mark = meaning == Meaning::sign || direction_of(meaning) != Direction::unknown;
    if (is_mark || meaning == Meaning::left_arrow || meaning == Meaning::right_arrow) {
        scan.context.announces_payload = scan.context.mark != Context::Mark::none;
    }
}

/// An arrow, or a bracket as in `<AA><C8>` and `<COM3>`.
void take_angle(LineScan& scan) {
    const char angle = scan.text[0];
    const std::size_t size = std::min(scan.text.find_first_not_of(angle), scan.text.size());
    const std::string_view inside = scan.text.substr(1, 32);
    const bool is_closed = inside.contains('>') || trim(scan.text).ends_with('>');
    const bool opens = size == 1 && angle == '<' && word_length(inside) > 0 && is_closed;
    const bool closes = size == 1 && angle == '>' && scan.in_angles;
    scan.take(size);
    scan.in_angles = opens;
    if (opens || closes) {
        note_mark(scan);
    } else {
        set_arrow(scan, angle);
    }
}

void take_punctuation(LineScan& scan) {
    static constexpr CharSet punctuation{"[](){}:=|-+*/,;#@~'\"!`"};
    static constexpr CharSet delimiters{"[]){:=|-'\"`"};
    const char c = scan.text[0];
    if (scan.text.starts_with("/dev/")) {
        scan.line.port = scan.take(scan.text.find_first_of(" \t,)]>:'\""));
    } else if (scan.text.starts_with("/*")) {
        scan.take(std::min(scan.text.find("*/"), scan.text.size() - 2) + 2);
    } else if (c == '#' && scan.text.size() > 1 && is_digit(scan.text[1])) {
        scan.take(1 + word_length(scan.text.substr(1)));
    } else if (c == '<' || c == '>') {
        take_angle(scan);
    } else if (punctuation.has(c)) {
        scan.take(1);
        if (c == '+') scan.after_plus = scan.text.data();
        if (is_one_of(c, "]):|")) scan.left.numbers = 0;
        scan.context.in_braces |= c == '{';
        scan.context.is_delimited |= delimiters.has(c);
    } else {
        scan.context.is_garbled |= !is_printable(c);
        add_unknown(scan, scan.take(c == '?' && scan.text.starts_with("??") ? 2 : 1));
    }
}

}  // namespace

bool take_time(LineScan& scan) {
    const bool follows_plus = scan.text.data() == scan.after_plus;
    const char* const start = scan.text.data();
    std::optional<Stamp> stamp = take_stamp(scan.text, scan.habits);
    if (!stamp) return take_bare_date(scan);
    if (follows_plus && stamp->kind == Stamp::Kind::seconds)
        stamp->kind = Stamp::Kind::since_previous;
    if (!scan.line.stamp) {
        scan.line.stamp = stamp;
        scan.line.stamp_text = {start, scan.text.data()};
    }
    note_mark(scan);
    return true;
}

bool take_address(LineScan& scan) {
    const std::size_t size = address_length(scan.text);
    if (size > 0) scan.line.port = scan.take(size);
    return size > 0;
}

void take_mark(LineScan& scan) {
    if (word_characters.has(scan.text[0])) {
        take_word(scan);
    } else if (is_beyond_ascii(scan.text[0])) {
        take_signs(scan);
    } else {
        take_punctuation(scan);
    }
}

void add_unknown(LineScan& scan, std::string_view word) {
    for (const char c : word.substr(0, 32)) {
        if (!is_digit(c) && scan.line.label.size() < 64) scan.line.label += to_lower(c);
    }
    const std::size_t digits = std::ranges::count_if(word, is_hex);
    const bool is_near_hex =
        word.size() >= 4 && 4 * digits >= 3 * word.size() && std::ranges::any_of(word, is_digit);
    if (is_near_hex) scan.left.longest_near_hex = std::max(scan.left.longest_near_hex, word.size());
    scan.left.near_pairs += word.size() == 2 ? 1 : 0;
    scan.left.has_letters |= word.size() == 2 && digits == 1 &&
                             std::ranges::any_of(word, is_digit) && !scan.context.has_prefix;
    scan.left.words += word.size() > 2 && !is_near_hex && !is_digit(word[0]) ? 1 : 0;
    ++scan.left.unknown;
    scan.context.unknown_since_mark = true;
    scan.context.is_delimited = scan.context.expects_number = false;
}

}  // namespace canfdcom
