#include "text/json_fields.hpp"

#include <algorithm>

#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// The length of the string that `text` starts with, with both its quotes.
std::size_t string_length(std::string_view text) {
    for (std::size_t i = text.find('"', 1); i != npos; i = text.find('"', i + 1)) {
        std::size_t backslashes = 0;
        while (text[i - 1 - backslashes] == '\\') ++backslashes;
        if (backslashes % 2 == 0) return i + 1;
    }
    return text.size();
}

/// The same for a key, which a colon follows; zero if `text` does not start with one.
inline std::size_t key_length(std::string_view text) {
    constexpr std::size_t longest = 64;
    if (!text.starts_with('"')) return 0;
    // Keys are too short for memchr to pay.
    const std::size_t limit = std::min(text.size(), longest);
    std::size_t end = 1;
    while (end < limit && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
    const bool is_key = end > 1 && end < limit && trim_left(text.substr(end + 1)).starts_with(':');
    return is_key ? end + 1 : 0;
}

bool is_in_scalar(char c) {
    return is_digit(c) || is_letter(c) || c == '.' || c == '-' || c == '+';
}

}  // namespace

bool starts_with_json_key(std::string_view text) {
    return key_length(text) > 0;
}

std::optional<JsonField> take_json_field(std::string_view& text) {
    std::size_t size = key_length(text);
    for (; size == 0; size = key_length(text)) {
        if (text.empty()) return std::nullopt;
        text.remove_prefix(text[0] == '"' ? string_length(text) : 1);
    }
    JsonField field{text, text.substr(1, size - 2), {}};
    text = trim_left(trim_left(text.substr(size)).substr(1));
    if (text.starts_with('"')) {
        const std::string_view string = text.substr(0, string_length(text));
        text.remove_prefix(string.size());
        field.value = string.substr(1, string.size() - (string.ends_with('"') ? 2 : 1));
    } else if (text.starts_with('[')) {
        const std::size_t end = std::min(text.find_first_of("]{"), text.size());
        field.value = text.substr(1, end - 1);
        field.is_list = true;
        text.remove_prefix(end);
    } else {
        field.value = {text.begin(), std::ranges::find_if_not(text, is_in_scalar)};
        field.is_number = true;
        text.remove_prefix(field.value.size());
    }
    return field;
}

}  // namespace canfdcom
