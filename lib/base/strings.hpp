#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace canfdcom {

inline constexpr std::size_t npos = std::string_view::npos;

constexpr bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

constexpr char to_lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
}

constexpr bool is_letter(char c) {
    return to_lower(c) >= 'a' && to_lower(c) <= 'z';
}

constexpr bool is_printable(char c) {
    return c >= ' ' && c <= '~';
}

constexpr bool is_beyond_ascii(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

constexpr bool is_one_of(char c, std::string_view set) {
    return std::ranges::contains(set, c);
}

/// How many digits `text` starts with.
constexpr std::size_t count_digits(std::string_view text) {
    return std::ranges::find_if_not(text, is_digit) - text.begin();
}

constexpr std::string_view trim_left(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    return text;
}

constexpr std::string_view trim(std::string_view text) {
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return trim_left(text);
}

/// `prefix` must be in lower case.
constexpr bool starts_with_any_case(std::string_view text, std::string_view prefix) {
    if (text.size() < prefix.size()) return false;
    for (std::size_t i = 0; i < prefix.size(); ++i) {
        if (to_lower(text[i]) != prefix[i]) return false;
    }
    return true;
}

/// `word` must be in lower case.
constexpr bool equals_any_case(std::string_view text, std::string_view word) {
    return text.size() == word.size() && starts_with_any_case(text, word);
}

std::string to_lower(std::string_view text);

std::vector<std::string_view> split(std::string_view text, char separator);

/// `a, b or c`
std::string list_of(const std::vector<std::string>& items, std::string_view last = "or");

/// `1 byte`, `2 bytes`
std::string count_of(std::uint64_t count, std::string_view noun);

/// The length of the valid UTF-8 character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text);

/// Makes text safe for a terminal: control characters and broken UTF-8 become `\xNN`.
std::string escape_controls(std::string_view text);

/// Input as a message cites it: in quotes, and cut short if it is long.
std::string cite(std::string_view text);

/// The candidate that `word` is probably a typo of, or an empty view.
std::string_view closest(std::string_view word, const std::vector<std::string_view>& candidates);

}  // namespace canfdcom
