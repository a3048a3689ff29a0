// A line is any number of marks (time, direction, port, length, offset) in any order, then the
// data, then perhaps a text column or more marks. No program's layout is known by name.

#include "capture/log_line.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/string_literal.hpp"
#include "capture/vocabulary.hpp"
#include "codec/slcan_line.hpp"

namespace canfdcom {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_one_of(char c, std::string_view set) {
    return set.find(c) != npos;
}

bool is_decimal(std::string_view text) {
    return std::ranges::all_of(text, is_digit);
}

bool is_comment(std::string_view text) {
    if (text.starts_with('#')) return text.size() == 1 || !is_digit(text[1]);
    return text.starts_with(';') || text.starts_with("//");
}

/// `127.0.0.1 :10001`; zero if `text` does not start with an address.
std::size_t address_length(std::string_view text) {
    std::size_t size = std::min(text.find_first_not_of("0123456789."), text.size());
    if (std::ranges::count(text.substr(0, size), '.') != 3 || size > 15) return 0;
    const std::size_t colon = size + (text.substr(size).starts_with(' ') ? 1 : 0);
    if (colon + 1 < text.size() && text[colon] == ':' && is_digit(text[colon + 1])) {
        size = std::min(text.find_first_not_of("0123456789", colon + 1), text.size());
    }
    return size;
}

/// What the marks so far say about whatever comes next.
struct Context {
    enum class Mark { none, arrow, letter, word };  // of the direction; stronger ones override

    Mark mark = Mark::none;
    char arrow = 0;
    bool has_prefix = false;
    bool is_delimited = true;        // a sign or a known word came last
    bool expects_number = false;     // after `length`
    bool is_counting = false;        // `bytes received: 86`
    bool announces_payload = false;  // `RX:`
    bool unknown_since_mark = false;
    bool describes_device = false;
    bool follows_host = false;
    bool in_braces = false;
    bool is_garbled = false;
};

/// The hex that could not be read as data.
struct Leftovers {
    std::size_t numbers = 0;     // since the last mark
    std::size_t broken_run = 0;  // the most tokens in a row
    std::size_t pairs = 0;
    std::size_t near_pairs = 0;  // two characters, not both hex
    std::size_t longest_near_hex = 0;
    std::size_t words = 0;
    std::size_t unknown = 0;
    bool has_letters = false;

    bool may_hold_data() const {
        if (broken_run >= 3 || pairs >= 5 || longest_near_hex >= 16) return true;
        if (words > 0) return has_letters && pairs >= 2;
        return pairs + near_pairs >= 2 || longest_near_hex >= 4 ||
               (unknown == 0 ? numbers > 0 : has_letters);
    }
};

class Parser {
public:
    Parser(std::string_view text, const DumpOffsets& offsets, Habits& habits, LogLine& line)
        : text_(text), offsets_(offsets), habits_(habits), line_(line) {}

    void parse() {
        for (text_ = trim_left(text_); !text_.empty(); text_ = trim_left(text_)) {
            if (!context_.has_prefix && is_comment(text_)) break;
            if (take_data()) {
                line_.kind = judge_data();
                return;
            }
            context_.has_prefix = true;
        }
        line_.kind = judge_without_data();
    }

private:
    /// Takes the next mark and returns false, or takes the data.
    bool take_data() {
        const char c = text_[0];
        const bool is_spaced_pair = text_.size() > 5 && text_[2] == ' ' && text_[5] == ' ';
        if (is_digit(c) && !is_spaced_pair && (take_time() || take_address())) return false;
        if (take_literal() || take_slcan_line()) return true;
        if (is_hex(c) || c == '\\' || c == '$' || c == '%') return take_hex();
        take_mark();
        return false;
    }

    void take_mark() {
        if (word_length(text_) > 0) {
            take_word();
        } else if (static_cast<Byte>(text_[0]) >= 0x80) {
            take_signs();
        } else {
            take_punctuation();
        }
    }

    std::string_view take(std::size_t size) {
        const std::string_view taken = text_.substr(0, size);
        text_.remove_prefix(taken.size());
        return taken;
    }

    /// Numbers before a mark are counters and lengths.
    void note_mark() {
        if (!left_.has_letters) left_.broken_run = left_.pairs = 0;
        left_.numbers = 0;
        context_.is_delimited = true;
    }

    bool take_time() {
        const bool follows_plus = text_.data() == after_plus_;
        std::optional<Stamp> stamp = take_stamp(text_, habits_);
        if (!stamp) return take_bare_date();
        if (follows_plus && stamp->kind == Stamp::Kind::seconds)
            stamp->kind = Stamp::Kind::since_previous;
        if (!line_.stamp) line_.stamp = stamp;
        note_mark();
        return true;
    }

    bool take_bare_date() {
        std::string_view rest = text_;
        DateOrder order = habits_.date_order;
        if (text_.size() < 8 || !take_date(rest, order)) return false;
        const std::string_view date = text_.substr(0, text_.size() - rest.size());
        const bool could_be_hex =
            std::ranges::count(date, '-') > 0 && (date.size() <= 8 || rest.starts_with('-'));
        if (could_be_hex || rest.starts_with('.')) return false;
        text_ = rest;
        return true;
    }

    bool take_address() {
        const std::size_t size = address_length(text_);
        if (size > 0) line_.port = take(size);
        return size > 0;
    }

    void set_heading(Heading heading, Context::Mark mark) {
        if (mark > context_.mark) {
            line_.heading = heading;
            context_.mark = mark;
        } else if (mark == Context::Mark::word && heading != line_.heading) {
            context_.describes_device = true;  // totals: `RX: 86 TX: 40`
        }
        context_.unknown_since_mark = false;
        const std::string_view next = trim_left(text_);
        context_.announces_payload =
            next.starts_with(':') || next.starts_with(']') || mark == Context::Mark::arrow;
        note_mark();
    }

    void set_arrow(char arrow) {
        if (arrow == '<') habits_.has_left_arrows = true;
        if (context_.mark == Context::Mark::none) context_.arrow = arrow;
        const bool announces = context_.mark == Context::Mark::none || context_.announces_payload;
        set_heading(arrow == '<' ? Heading::received : Heading::sent, Context::Mark::arrow);
        context_.announces_payload = announces && line_.stamp;
    }

    void add_unknown(std::string_view word) {
        for (const char c : word.substr(0, 32)) {
            if (!is_digit(c) && line_.label.size() < 64) line_.label += to_lower(c);
        }
        const std::size_t digits = std::ranges::count_if(word, is_hex);
        const bool is_near_hex = word.size() >= 4 && 4 * digits >= 3 * word.size() &&
                                 std::ranges::any_of(word, is_digit);
        if (is_near_hex) left_.longest_near_hex = std::max(left_.longest_near_hex, word.size());
        left_.near_pairs += word.size() == 2 ? 1 : 0;
        left_.has_letters |= word.size() == 2 && digits == 1 &&
                             std::ranges::any_of(word, is_digit) && !context_.has_prefix;
        left_.words += word.size() > 2 && !is_near_hex && !is_digit(word[0]) ? 1 : 0;
        ++left_.unknown;
        context_.unknown_since_mark = true;
        context_.is_delimited = context_.expects_number = false;
    }

    void take_word() {
        if (is_letter(text_[0]) && take_time()) return;
        std::size_t size = word_length(text_);
        const Meaning meaning = meaning_of_word(text_.substr(0, size));
        // `Q-RX` and `can.serial` are one word.
        while (meaning == Meaning::unknown && size + 1 < text_.size() &&
               is_one_of(text_[size], "-.") && is_letter(text_[size + 1]) &&
               !std::ranges::all_of(text_.substr(size + 1, 2), is_hex)) {
            size += 1 + word_length(text_.substr(size + 1));
        }
        const std::string_view word = take(size);
        if (!take_direction_letter(word) && !take_setting(meaning)) apply(meaning, word);
    }

    bool take_direction_letter(std::string_view word) {
        if (word.size() != 1 || text_.empty() || !is_one_of(to_lower(word[0]), "rwts"))
            return false;
        const std::string_view next = trim_left(text_);
        const bool precedes_data =
            left_.unknown == 0 && word_length(next) == 2 && hex_pair_value(next.data()) <= 0xFF;
        if (!is_one_of(text_[0], ":]><") && !precedes_data) return false;
        set_heading(to_lower(word[0]) == 'r' ? Heading::received : Heading::sent,
                    Context::Mark::letter);
        return true;
    }

    /// `length=40`, `HEX/40`
    bool take_setting(Meaning meaning) {
        const bool precedes_data =
            meaning == Meaning::data || heading_of(meaning) != Heading::unknown;
        if (text_.size() < 2 || !is_one_of(text_[0], precedes_data ? "/" : "=/") ||
            !is_digit(text_[1]))
            return false;
        const std::string_view value = text_.substr(1, word_length(text_.substr(1)));
        if (!is_decimal(value) || text_.substr(1 + value.size()).starts_with('.')) return false;
        take(1 + value.size());
        return heading_of(meaning) == Heading::unknown;
    }

    void apply(Meaning meaning, std::string_view word) {
        context_.expects_number = meaning == Meaning::count;
        switch (meaning) {
            case Meaning::received:
            case Meaning::sent: set_heading(heading_of(meaning), Context::Mark::word); return;
            case Meaning::left_arrow: set_arrow('<'); return;
            case Meaning::right_arrow: set_arrow('>'); return;
            case Meaning::port: line_.port = word; break;
            case Meaning::unit: context_.is_counting = left_.numbers == 0; break;
            case Meaning::data: context_.unknown_since_mark = false; break;
            case Meaning::host:
                // `DEV -> PC` is received, and `DEV <- PC` sent.
                if (context_.mark == Context::Mark::arrow) {
                    line_.heading = context_.arrow == '>' ? Heading::received : Heading::sent;
                }
                context_.follows_host = true;
                break;
            case Meaning::garbage: context_.is_garbled = true; [[fallthrough]];
            case Meaning::identity: context_.describes_device = true; [[fallthrough]];
            case Meaning::unknown: add_unknown(word); return;
            default: break;
        }
        if (meaning != Meaning::sign) left_.numbers = 0;
        if (meaning == Meaning::unit && left_.pairs > 0) --left_.pairs;
        context_.is_delimited = true;
    }

    void take_signs() {
        const auto is_ascii = [](char c) { return static_cast<Byte>(c) < 0x80; };
        const std::string_view signs = take(std::ranges::find_if(text_, is_ascii) - text_.begin());
        const Meaning meaning = meaning_of_signs(signs);
        apply(meaning, signs);
        if (meaning == Meaning::unknown) ++left_.words;
        const bool is_mark = meaning == Meaning::sign || heading_of(meaning) != Heading::unknown;
        if (is_mark || meaning == Meaning::left_arrow || meaning == Meaning::right_arrow) {
            context_.announces_payload = context_.mark != Context::Mark::none;
        }
    }

    void take_punctuation() {
        const char c = text_[0];
        if (text_.starts_with("/dev/")) {
            line_.port = take(text_.find_first_of(" \t,)]>:'\""));
        } else if (text_.starts_with("/*")) {
            take(std::min(text_.find("*/"), text_.size() - 2) + 2);
        } else if (c == '#' && text_.size() > 1 && is_digit(text_[1])) {
            take(1 + word_length(text_.substr(1)));
        } else if (c == '<' || c == '>') {
            take_angle();
        } else if (is_one_of(c, "[](){}:=|-+*/,;#@~'\"!")) {
            take(1);
            if (c == '+') after_plus_ = text_.data();
            if (is_one_of(c, "]):|")) left_.numbers = 0;
            context_.in_braces |= c == '{';
            context_.is_delimited |= is_one_of(c, "[]){:=|-'\"");
        } else {
            context_.is_garbled |= !is_printable(c);
            add_unknown(take(c == '?' && text_.starts_with("??") ? 2 : 1));
        }
    }

    /// An arrow, or a bracket as in `<AA><C8>` and `<COM3>`.
    void take_angle() {
        const char angle = text_[0];
        const std::size_t size = std::min(text_.find_first_not_of(angle), text_.size());
        const std::string_view inside = text_.substr(1, 32);
        const bool opens =
            size == 1 && angle == '<' && word_length(inside) > 0 && inside.find('>') != npos;
        const bool closes = size == 1 && angle == '>' && in_angles_;
        take(size);
        in_angles_ = opens;
        if (opens || closes) {
            note_mark();
        } else {
            set_arrow(angle);
        }
    }

    bool take_literal() {
        const bool is_bytes =
            to_lower(text_[0]) == 'b' && text_.size() > 1 && (text_[1] == '\'' || text_[1] == '"');
        const bool is_escaped =
            (text_[0] == '"' || text_[0] == '\'') && text_.find('\\') < text_.find(text_[0], 1);
        if (!is_bytes && !is_escaped) return false;
        line_.run.clear();
        line_.is_literal = true;
        const char quote = take(is_bytes ? 2 : 1).back();
        if (take_string_literal(text_, quote, line_.run.bytes) != LiteralEnd::closed)
            is_unreadable_ = true;
        const std::string_view next =
            text_.substr(std::min(text_.find_first_not_of(" ,)"), text_.size()));
        const bool is_list =
            next.size() > 1 && (is_one_of(next[0], "'\"") || is_one_of(next[1], "'\""));
        if (is_list && !is_unreadable_) {
            line_.next = next;
        } else if (!take_trailer(text_)) {
            is_unreadable_ = true;
        }
        return true;
    }

    /// A terminal that shows an SLCAN adapter's text loses nothing but the CR.
    bool take_slcan_line() {
        if (!is_one_of(text_[0], "tTrR") || text_.size() < 5 || !is_digit(text_[1])) return false;
        const std::string_view word = text_.substr(0, word_length(text_));
        Frame frame;
        if (slcan::read_frame(word, frame)) return false;
        line_.run.clear();
        append(line_.run.bytes, as_bytes(word));
        line_.run.bytes.push_back('\r');
        line_.run.prefixed = true;
        take(word.size());
        for (const std::string_view end : {"<cr>", "\\r", "<lf>", "\\n"}) {
            if (starts_with_any_case(text_, end)) take(end.size());
        }
        is_unreadable_ = !take_trailer(text_);
        return true;
    }

    bool take_hex() {
        const std::string_view token = text_.substr(0, word_length(text_));
        if (context_.expects_number && !token.empty() && is_decimal(token)) {
            take(token.size());
            context_.expects_number = context_.is_counting = false;
            return false;
        }
        HexRun& run = line_.run;
        if (!line_.offset.empty() || !take_offset(token)) run.scan(text_, habits_);
        if (run.tokens > 0 && take_trailer(run.rest)) return true;
        leave_hex();
        return false;
    }

    /// If `token` is an offset or a count before the data, takes it and scans the data.
    bool take_offset(std::string_view token) {
        std::string_view rest = text_.substr(token.size());
        if (rest.empty() || (token.size() <= 2 && rest[0] == ' ' && !rest.starts_with("  ")))
            return false;
        if (starts_with_any_case(token, "0x")) token.remove_prefix(2);
        if (token.size() > 4 && to_lower(token.back()) == 'h') token.remove_suffix(1);
        if (token.empty() || token.size() > 16 || !std::ranges::all_of(token, is_hex)) return false;

        const std::string_view separator = rest.substr(0, rest.find_first_not_of(" \t:|-"));
        if (separator.empty() || separator == "-") return false;
        rest.remove_prefix(separator.size());
        HexRun& run = line_.run;
        run.scan(rest, habits_);
        if (run.tokens == 0 || !is_offset(token, separator, rest)) return false;
        line_.offset = token;
        left_.numbers = 0;
        text_ = rest;
        return true;
    }

    bool is_offset(std::string_view token, std::string_view separator,
                   std::string_view data) const {
        const HexRun& run = line_.run;
        if (separator.starts_with(':')) {
            if (separator.size() > 1) return run.tokens == 1 || data[run.digits] != ':';
            return !run.has_colons && (run.tokens > 1 || token.size() > run.digits + 1);
        }
        if (token.size() <= 2) {
            const bool is_set_apart =
                run.tokens > 1 && !data.substr(run.digits).starts_with(separator);
            return is_set_apart && token == std::to_string(run.bytes.size());
        }
        if (offsets_.continues(token) || (run.column != HexRun::Column::none && token.size() >= 4))
            return true;
        const bool is_zero = token.find_first_not_of('0') == npos;
        if (token.size() == run.digits)
            return separator.size() > 1 && (is_zero || habits_.has_offsets);
        if (token.size() > 4) return token[0] == '0' || is_decimal(token);
        return is_zero ||
               (token[0] == '0' && token.back() == '0' && (run.tokens >= 8 || habits_.has_offsets));
    }

    /// Goes past hex that is not the data, and remembers it.
    void leave_hex() {
        const HexRun& run = line_.run;
        if (run.tokens == 0) {
            const std::string_view token = text_.substr(0, word_length(text_));
            if (token.empty() || !std::ranges::all_of(token, is_hex) ||
                std::ranges::all_of(token, is_letter)) {
                if (token.size() > 2 && std::ranges::all_of(token, is_hex) && left_.unknown == 0)
                    left_.has_letters = true;
                take_mark();
                return;
            }
            left_.longest_near_hex =
                std::max(left_.longest_near_hex, is_decimal(token) ? 0 : token.size());
            left_.broken_run = std::max(left_.broken_run, ++left_.numbers);
            take(token.size());
            return;
        }
        const std::string_view taken =
            take(std::max<std::size_t>(1, run.rest.data() - text_.data()));
        const bool has_letters = std::ranges::any_of(taken, is_letter);
        if (!has_letters && run.tokens <= 3 && !text_.empty() && is_one_of(text_[0], "])")) return;
        if (has_letters && run.tokens == 1 && !std::ranges::any_of(taken, is_digit) &&
            taken.size() != 2) {
            add_unknown(taken);
            return;
        }
        left_.numbers += run.tokens;
        left_.broken_run =
            std::max(left_.broken_run, has_letters || run.digits == 2 ? run.tokens : 0);
        left_.pairs += run.digits == 2 ? run.tokens : 0;
        left_.longest_near_hex = std::max(left_.longest_near_hex, has_letters ? run.digits : 0);
        left_.has_letters |= has_letters;
        context_.is_delimited = false;
    }

    /// Whether `rest` may follow data.
    bool take_trailer(std::string_view rest) {
        while (!rest.empty()) {
            const std::string_view next = trim_left(rest);
            if (next.empty() ||
                (next.size() < rest.size() && (is_comment(next) || next.starts_with("/*"))))
                return true;
            std::string_view inside = is_one_of(next[0], "[(") ? trim_left(next.substr(1)) : next;
            if (!inside.empty() && is_digit(inside[0]) && next.data() != text_.data() &&
                take_stamp(inside, habits_) && (line_.stamp || !context_.has_prefix)) {
                line_.next = next;
                return true;
            }
            const std::size_t size = trailing_mark_length(next);
            if (size == 0) return false;
            rest = next.substr(size);
        }
        return true;
    }

    std::size_t trailing_mark_length(std::string_view text) {
        if (is_one_of(text[0], "])}>,;:-|'\"\\")) return 1;
        if (static_cast<Byte>(text[0]) >= 0x80) {
            const std::string_view signs = text.substr(0, text.find_first_of(" \t[("));
            return meaning_of_signs(signs) == Meaning::sign ? signs.size() : 0;
        }
        // `(13 bytes)`, `[RX]`
        const bool is_bracketed = is_one_of(text[0], "[(");
        const std::size_t size =
            is_bracketed ? text.substr(0, 40).find_first_of("])") + 1 : word_length(text);
        const std::string_view mark = text.substr(0, size);
        const Heading heading = size > 1 ? heading_in(mark) : Heading::unknown;
        const bool stands_last = trim(text.substr(size)).empty();
        if (heading != Heading::unknown && context_.mark == Context::Mark::none && stands_last &&
            left_.unknown == 0 && (line_.run.tokens > 1 || line_.stamp)) {
            line_.heading = heading;
            return size;
        }
        const auto is_no_hex = [](char c) { return is_letter(c) && !is_hex(c); };
        return is_bracketed && line_.run.tokens > 1 && std::ranges::any_of(mark, is_no_hex) &&
                       mark.find('x') == npos
                   ? size
                   : 0;
    }

    /// Arduino's monitor and many loggers write `time -> data`.
    void drop_separator_arrow() {
        const bool is_separator = context_.mark == Context::Mark::arrow &&
                                  !habits_.has_left_arrows && !context_.follows_host;
        if (is_separator && whole_.find("->") != npos && line_.stamp)
            line_.heading = Heading::unknown;
    }

    LogLine::Kind judge_data() {
        using enum LogLine::Kind;
        if (!context_.has_prefix) return is_unreadable_ ? unreadable : data;
        drop_separator_arrow();
        const HexRun& run = line_.run;
        const bool is_strong = line_.is_literal || run.tokens >= 3 ||
                               (run.prefixed && run.bytes.size() >= 2) || run.bytes.size() >= 5;
        if (context_.is_garbled) return text_mode;
        if (context_.describes_device && (!is_strong || context_.mark < Context::Mark::letter))
            return banner;
        const bool is_lone_number =
            run.tokens == 1 && !run.prefixed && is_decimal(text_.substr(0, run.digits));
        if (is_lone_number && context_.is_counting) return judge_without_data();
        const bool follows_hex =
            left_.numbers > 0 || left_.broken_run >= 2 || (left_.has_letters && left_.pairs > 0);
        if (is_unreadable_ || follows_hex)
            return is_strong || left_.words == 0 || left_.may_hold_data() ? unreadable
                                                                          : judge_without_data();
        if (left_.unknown == 0) return data;

        const bool is_marked = context_.mark >= Context::Mark::letter || context_.follows_host;
        if (!context_.is_delimited && !run.prefixed && !line_.is_literal &&
            !(is_strong && is_marked && left_.words > 0)) {
            if (is_strong || left_.words == 0) return unreadable;
            return judge_without_data();
        }
        if (left_.words == 0 && left_.near_pairs + left_.longest_near_hex > 0 && !is_marked &&
            !line_.stamp)
            return unreadable;
        const bool is_array = (context_.in_braces && run.prefixed) || line_.is_literal;
        if (is_array || (is_marked && !context_.unknown_since_mark)) line_.label.clear();
        line_.is_evident = line_.label.empty() || (is_strong && is_marked);
        if (!is_strong && !line_.is_evident) line_.run.tokens = 0;
        return data;
    }

    LogLine::Kind judge_without_data() {
        using enum LogLine::Kind;
        drop_separator_arrow();
        if (context_.is_garbled) return text_mode;
        if (context_.describes_device) return banner;
        const bool has_heading = line_.heading != Heading::unknown;
        const bool is_length = has_heading && left_.numbers == 1 && left_.unknown == 0 &&
                               !left_.has_letters && left_.longest_near_hex == 0;
        if (left_.may_hold_data() && !is_length) return unreadable;
        if (has_heading && context_.announces_payload && context_.unknown_since_mark) {
            return line_.stamp || context_.mark != Context::Mark::arrow ? text_mode : banner;
        }
        if (left_.unknown == 0) return has_heading || line_.stamp ? header : banner;
        return has_heading && context_.mark == Context::Mark::word &&
                       (line_.stamp || !line_.port.empty())
                   ? header
                   : banner;
    }

    std::string_view text_;
    std::string_view whole_ = text_;
    const DumpOffsets& offsets_;
    Habits& habits_;
    LogLine& line_;
    Context context_;
    Leftovers left_;
    const char* after_plus_ = nullptr;
    bool in_angles_ = false;
    bool is_unreadable_ = false;
};

}  // namespace

void parse_log_line(std::string_view text, const DumpOffsets& offsets, Habits& habits,
                    LogLine& line) {
    line.stamp.reset();
    line.heading = Heading::unknown;
    line.port = line.offset = line.next = {};
    line.label.clear();
    line.is_evident = true;
    line.is_literal = false;
    Parser(text, offsets, habits, line).parse();
}

}  // namespace canfdcom
