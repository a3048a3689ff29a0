#include "logs/patterns/line_words.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::logs {
namespace {

using Kind = LineWord::Kind;

bool is_in_word(char c) {
    return is_letter(c) || is_digit(c) || is_beyond_ascii(c) || c == '_';
}

/// Removes a date, a time of day, or seconds with decimals.
std::optional<Kind> take_stamp(std::string_view& text, bool is_first) {
    std::string_view rest = text;
    DateOrder order = DateOrder::day_first;
    const bool could_be_bytes = text.size() > 2 && text[2] == '-' && !is_first;
    if (!could_be_bytes && take_date(rest, order)) {
        text = rest;
        return Kind::date;
    }
    const auto take_decimals = [&](std::string_view marks, std::size_t fewest) {
        const std::size_t digits =
            rest.empty() || !is_one_of(rest[0], marks) ? 0 : count_digits(rest.substr(1));
        if (digits >= fewest) rest.remove_prefix(1 + digits);
        return digits >= fewest;
    };
    if (take_time_of_day(rest)) {
        if (!take_decimals(":,", 3) && rest.size() > 2 && rest[0] == ':' && is_hex(rest[1]))
            return std::nullopt;
    } else {
        rest.remove_prefix(count_digits(rest));
        // A comma is a decimal point only where it cannot be what separates the fields.
        const bool has_comma =
            is_first && text.find(',', text.size() - rest.size() + 1) > text.find_first_of(" \t;");
        if (!take_decimals(has_comma ? ".," : ".", 1) || rest.starts_with('.')) return std::nullopt;
    }
    text = rest;
    return Kind::time;
}

/// An arrow that stands alone.
std::size_t arrow_length(std::string_view text, bool has_left_arrows) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    const bool is_arrow = word == "<" || word == ">" || word == "<<" || word == ">>" ||
                          word == "<-" || (word == "->" && has_left_arrows);
    return is_arrow ? word.size() : 0;
}

Kind take_word(std::string_view& text, bool is_first) {
    if (const std::optional<Kind> stamp =
            is_digit(text[0]) ? take_stamp(text, is_first) : std::nullopt)
        return *stamp;
    std::string_view word{text.begin(), std::ranges::find_if_not(text, is_in_word)};
    // `120ms`
    if (count_digits(word) > 0 && count_digits(word) + 2 == word.size() &&
        (word.ends_with("ms") || word.ends_with("us")))
        word.remove_suffix(2);
    // `18FEF100x`, `7E8h`
    if (word.size() > 3 && is_one_of(word.back(), "xXh") && std::ranges::any_of(word, is_digit) &&
        std::ranges::all_of(word.substr(0, word.size() - 1), is_hex))
        word.remove_suffix(1);
    text.remove_prefix(word.size());
    if (word.size() > 2 && starts_with_any_case(word, "0x")) word.remove_prefix(2);
    return std::ranges::all_of(word, is_hex) ? Kind::number : Kind::text;
}

}  // namespace

bool LineWord::is_byte() const {
    return is_number() &&
           (digits().size() <= 2 || (text.size() == 3 && value(10).value_or(256) < 256));
}

std::optional<std::uint64_t> LineWord::value(unsigned base) const {
    constexpr std::size_t most_digits = 16;
    if (!is_number() || digits().size() > most_digits) return std::nullopt;
    if (has_prefix()) base = 16;
    std::uint64_t sum = 0;
    for (const char digit : digits()) {
        if (hex_value(digit) >= base) return std::nullopt;
        sum = sum * base + hex_value(digit);
    }
    return sum;
}

LineWords split_words(std::string_view line) {
    const bool has_left_arrows = line.contains("<-");
    LineWords words(1);
    for (line = trim(line); !line.empty();) {
        LineWord& word = words.back();
        const char* const start = line.data();
        const bool stands_apart =
            word.gap.ends_with(' ') || (words.size() == 1 && word.gap.empty());
        if (const std::size_t arrow = stands_apart ? arrow_length(line, has_left_arrows) : 0) {
            line.remove_prefix(arrow);
        } else if (is_in_word(line[0])) {
            word.kind = take_word(line, words.size() == 1);
        } else {
            const char sign = line[0] == '\t' || line[0] == '\0' ? ' ' : line[0];
            if (sign != ' ' || !word.gap.ends_with(' ')) word.gap += sign;
            line.remove_prefix(1);
            continue;
        }
        word.text = {start, line.data()};
        words.emplace_back();
    }
    return words;
}

bool has_run_of_numbers(const LineWords& words) {
    std::size_t run = 0;
    bool counts_up = true;  // as the titles D0 D1 D2 do
    for (std::size_t i = 0; i < words.size(); ++i) {
        const LineWord& word = words[i];
        const std::size_t digits = word.is_number() ? word.digits().size() : 0;
        if (digits == 0 || word.gap.find_first_not_of(" ,;") != std::string::npos) run = 0;
        if (digits == 0) continue;
        counts_up =
            run == 0 || (counts_up && word.value(16) == words[i - 1].value(16).value_or(0) + 1);
        if (++run >= 4 && !counts_up) return true;
        if (run >= 2 && digits >= 8 && digits % 2 == 0 && count_digits(word.digits()) < digits)
            return true;
    }
    return false;
}

}  // namespace canfdcom::logs
