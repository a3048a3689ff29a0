#include "provision/at/pattern.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "provision/at/script.hpp"
#include "provision/at/session.hpp"

namespace canfdcom::at {
namespace {

using Radix = Placeholder::Radix;

constexpr std::size_t nowhere = std::string_view::npos;

/// Its value is text with commas, which a device takes as it is.
bool is_verbatim(const Placeholder& placeholder) {
    return placeholder.name == "timing";
}

bool is_switch(const Placeholder& placeholder) {
    return placeholder.key != nullptr && placeholder.key->type == Key::Type::boolean;
}

std::string without_spaces(std::string_view text) {
    std::string result(text);
    std::erase_if(result, is_blank);
    return result;
}

std::string folded(std::string_view text) {
    return to_lower(without_spaces(text));
}

void read_format(std::string_view format, Placeholder& placeholder) {
    const std::size_t digits = count_digits(format);
    const std::string_view letter = format.substr(digits);
    const bool has_width = digits >= 2 && digits <= 3 && format[0] == '0';
    if (format.empty() || (digits > 0 && !has_width) ||
        !(letter.empty() || letter == "k" || letter == "X")) {
        throw UsageError(fmt::format("{}: unknown format; use :k, :X, or a width such as :08X",
                                     placeholder.source));
    }
    if (has_width) placeholder.width = std::stoul(std::string(format.substr(0, digits)));
    if (!letter.empty()) placeholder.radix = letter == "k" ? Radix::thousands : Radix::hex;
}

Placeholder read_placeholder(std::string_view source, const Words& words,
                             std::span<const std::string_view> locals) {
    const std::string_view inside = source.substr(1, source.size() - 2);
    const std::size_t colon = inside.find(':');
    Placeholder placeholder{std::string(source), std::string(inside.substr(0, colon))};
    std::vector<std::string_view> names = names_of_single_values();
    names.append_range(locals);
    if (!std::ranges::contains(names, placeholder.name)) {
        const std::string_view meant = closest(placeholder.name, names);
        throw UsageError(fmt::format("unknown placeholder {}; {}", source,
                                     meant.empty() ? "use a key of the profile"
                                                   : fmt::format("did you mean {{{}}}?", meant)));
    }
    placeholder.key = find_key(placeholder.name);
    if (const auto found = words.find(placeholder.name); found != words.end())
        placeholder.words = found->second;
    if (colon != nowhere) read_format(inside.substr(colon + 1), placeholder);
    return placeholder;
}

/// The number in a spelling that takes no words, as a flag of the key gives it.
std::optional<std::string> read_number(const Placeholder& placeholder, std::string_view spelling) {
    std::uint64_t number = 0;
    if (placeholder.radix == Radix::hex) {
        const auto parsed = parse_hex_number(spelling);
        if (!parsed) return std::nullopt;
        number = *parsed;
    } else {
        if (spelling.size() > 12 || count_digits(spelling) < spelling.size()) return std::nullopt;
        number = std::stoull(std::string(spelling));
        if (placeholder.radix == Radix::thousands) number *= 1000;
    }
    if (is_switch(placeholder) && number <= 1) return number == 1 ? "true" : "false";
    const bool is_hex = placeholder.key != nullptr && placeholder.key->type == Key::Type::hex;
    return is_hex ? fmt::format("{:04X}", number) : std::to_string(number);
}

/// Nothing if the spelling cannot stand in this place at all.
std::optional<Reading> read_value(const Placeholder& placeholder, std::string_view spelling) {
    if (spelling.empty() || !std::ranges::all_of(spelling, is_printable)) return std::nullopt;
    Reading reading{std::string(spelling), std::nullopt};
    if (placeholder.takes_only_words()) {
        const auto found = std::ranges::find_if(placeholder.words, [&](const Word& word) {
            return are_alike(word.spelling, spelling);
        });
        if (found != placeholder.words.end()) reading.value = found->value;
        // A comma shows that the line has more fields than the pattern.
        return reading.value || spelling.find(',') == nowhere ? std::optional{reading}
                                                              : std::nullopt;
    }
    const auto text =
        is_verbatim(placeholder) ? reading.spelling : read_number(placeholder, spelling);
    if (!text) return std::nullopt;
    try {
        if (placeholder.key != nullptr) reading.value = parse_value(*placeholder.key, *text);
    } catch (const UsageError&) {
        reading.value.reset();  // the device holds what no profile can
    }
    return reading;
}

bool has_all_values(const Readings& readings) {
    return std::ranges::all_of(readings, [](const auto& item) { return !!item.second.value; });
}

/// Each suffix of the line that does not start inside a word.
std::vector<std::string_view> suffixes_of(std::string_view line) {
    constexpr std::size_t longest_lead = 64;
    const auto is_in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
    std::vector<std::string_view> ends;
    for (std::size_t at = 1; at < std::min(line.size(), longest_lead); ++at) {
        if (!is_in_word(line[at - 1]) || !is_in_word(line[at])) ends.push_back(line.substr(at));
    }
    return ends;
}

}  // namespace

bool are_alike(std::string_view one, std::string_view other) {
    return folded(one) == folded(other);
}

bool Placeholder::takes_only_words() const {
    return !words.empty() ||
           (key != nullptr && key->type == Key::Type::word && !is_verbatim(*this));
}

std::string Placeholder::spell(const Value& value) const {
    if (takes_only_words()) {
        const auto found = std::ranges::find(words, value, &Word::value);
        if (found != words.end()) return found->spelling;
        throw UsageError(fmt::format("[words] has no word for {} = {}", name, value.text));
    }
    if (!value.number) return value.text;
    const double scaled = *value.number / (radix == Radix::thousands ? 1000 : 1);
    if (scaled != std::floor(scaled))
        throw UsageError(fmt::format("{} would round {} to a whole number", source, value.text));
    const auto number = static_cast<std::uint64_t>(scaled);
    const std::string digits =
        radix == Radix::hex ? fmt::format("{:X}", number) : std::to_string(number);
    if (touches_another && width > 0 && digits.size() > width) {
        throw UsageError(fmt::format("{} has {} digits, but {} needs {}", source, width, value.text,
                                     digits.size()));
    }
    return std::string(width - std::min(width, digits.size()), '0') + digits;
}

Pattern::Pattern(std::string_view text, const Words& words,
                 std::span<const std::string_view> locals)
    : text_(text) {
    check_sendable(text);
    for (std::size_t open = 0; (open = text.find_first_of("{}")) != nowhere;) {
        const std::size_t close = text.find_first_of("{}", open + 1);
        if (text[open] != '{' || close == nowhere || text[close] != '}')
            throw UsageError(fmt::format("{} has a brace that is not matched", cite(text_)));
        literals_.emplace_back(text.substr(0, open));
        placeholders_.push_back(
            read_placeholder(text.substr(open, close + 1 - open), words, locals));
        text.remove_prefix(close + 1);
    }
    literals_.emplace_back(text);
    for (std::size_t i = 1; i < placeholders_.size(); ++i) {
        if (literals_[i].empty())
            placeholders_[i - 1].touches_another = placeholders_[i].touches_another = true;
    }
}

const Placeholder* Pattern::find(std::string_view name) const {
    const auto found = std::ranges::find(placeholders_, name, &Placeholder::name);
    return found != placeholders_.end() ? &*found : nullptr;
}

void Pattern::require_readable() const {
    for (std::size_t i = 0; i + 1 < placeholders_.size(); ++i) {
        const Placeholder& first = placeholders_[i];
        if (!trim(literals_[i + 1]).empty() || first.width > 0 || is_switch(first) ||
            first.takes_only_words() || is_verbatim(first))
            continue;
        throw UsageError(
            fmt::format("a reply cannot show where {0} ends and {1} starts, because spaces are "
                        "ignored; give {0} a width, such as :08X",
                        first.source, placeholders_[i + 1].source));
    }
}

/// How much of `rest`, which is folded, belongs to a placeholder.
std::size_t Pattern::extent_of(std::size_t index, std::string_view rest) const {
    const Placeholder& placeholder = placeholders_[index];
    const std::string next = folded(literals_[index + 1]);
    if (index + 1 == placeholders_.size()) return rest.size() - std::min(rest.size(), next.size());
    std::size_t longest_word = 0;
    for (const Word& word : placeholder.words) {
        const std::string spelling = folded(word.spelling);
        if (rest.starts_with(spelling + next))
            longest_word = std::max(longest_word, spelling.size());
    }
    if (longest_word > 0) return longest_word;
    if (is_verbatim(placeholder)) {
        // The timing string ends in the first bracket that does not close a percentage.
        for (std::size_t at = 1; at < rest.size(); ++at) {
            if (rest[at] == ')' && rest[at - 1] != '%') return at + 1;
        }
    }
    if (!next.empty()) return rest.find(next);
    return is_switch(placeholder) && placeholder.width == 0 ? 1 : placeholder.width;
}

std::optional<Readings> Pattern::match(std::string_view line) const {
    if (line.size() > 2 * longest_command) return std::nullopt;
    const std::string spelt = without_spaces(line);
    const std::string lower = to_lower(spelt);
    std::string_view rest = lower;
    Readings readings;
    for (std::size_t i = 0;; ++i) {
        const std::string literal = folded(literals_[i]);
        if (!rest.starts_with(literal)) return std::nullopt;
        rest.remove_prefix(literal.size());
        if (i == placeholders_.size()) break;
        const std::size_t size = extent_of(i, rest);
        if (size > rest.size()) return std::nullopt;
        const auto reading = read_value(
            placeholders_[i], std::string_view(spelt).substr(spelt.size() - rest.size(), size));
        if (!reading) return std::nullopt;
        readings.insert_or_assign(placeholders_[i].name, *reading);
        rest.remove_prefix(size);
    }
    return rest.empty() ? std::optional{readings} : std::nullopt;
}

std::optional<Readings> Pattern::search(std::span<const std::string> lines) const {
    // A pattern that starts with a value must match a whole line, and `OK` is not such a value.
    const bool is_bare = trim(literals_[0]).empty();
    std::vector<std::string_view> places(lines.begin(), lines.end());
    for (const std::string& line : lines) {
        if (is_bare) break;
        const auto ends = suffixes_of(line);
        places.append_range(ends);
    }
    std::optional<Readings> first;
    for (const std::string_view place : places) {
        auto readings = match(place);
        if (readings && has_all_values(*readings)) return readings;
        if (!first && !(is_bare && verdict_of(place) != Reply::Verdict::unfinished))
            first = std::move(readings);
    }
    return first;
}

}  // namespace canfdcom::at
