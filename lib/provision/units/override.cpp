#include "provision/units/override.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// Spreadsheets write a switch in their own language.
std::string switch_value(std::string_view text) {
    constexpr std::array on = {"true", "yes", "on", "1", "wahr", "vrai", "verdadero", "vero", "是"};
    constexpr std::array off = {"false", "no", "off", "0", "falsch", "faux", "falso", "否"};
    const std::string word = to_lower(text);
    if (std::ranges::contains(on, word)) return "true";
    if (std::ranges::contains(off, word)) return "false";
    throw UsageError(fmt::format("{} is not true or false", cite(text)));
}

std::string list_value(std::string_view text) {
    std::string list;
    bool is_after_gap = false;
    for (const char c : text == "[]" ? std::string_view{} : text) {
        if (is_blank(c) || c == ',' || c == ';') {
            is_after_gap = !list.empty();
            continue;
        }
        if (std::exchange(is_after_gap, false) && c != '-' && list.back() != '-') list += ',';
        list += c;
    }
    return list;
}

std::string number_value(const Key& key, std::string_view text) {
    std::string number(text);
    // No rate has three decimals.
    if ((key.name == "baud" || key.name.ends_with("bitrate")) && has_thousands(text, ",.' ")) {
        std::erase_if(number, [](char c) { return !is_digit(c); });
    } else if (!has_thousands(text, ",")) {
        std::ranges::replace(number, ',', '.');
    }
    return number;
}

}  // namespace

bool has_thousands(std::string_view text, std::string_view marks) {
    const std::size_t lead = count_digits(text);
    if (lead == 0 || lead > 3 || lead == text.size() || text[0] == '0') return false;
    for (text.remove_prefix(lead); !text.empty(); text.remove_prefix(4)) {
        if (!is_one_of(text[0], marks) || count_digits(text.substr(1)) != 3) return false;
    }
    return true;
}

const Key& key_named(std::string_view name, std::string_view noun,
                     std::vector<std::string_view> others) {
    const std::string choices =
        others.empty() ? "" : list_of({others.begin(), others.end()}) + ", or ";
    std::string plain = to_lower(trim(name));
    std::ranges::replace_if(plain, [](char c) { return c == ' ' || c == '_'; }, '-');
    for (const Key& key : all_keys()) {
        others.push_back(key.name);
        if (plain != key.name && plain != fmt::format("{}.{}", key.section, key.name)) continue;
        if (key.type != Key::Type::structure) return key;
        throw UsageError(fmt::format("{} can be given only in the profile", key.name));
    }
    const std::string_view meant = closest(plain, others);
    throw UsageError(fmt::format("unknown {} {}; {}", noun, cite(name),
                                 meant.empty()
                                     ? fmt::format("use {}a key of canfdcom-profile(5)", choices)
                                     : fmt::format("did you mean {}?", meant)));
}

void refuse_exponent(std::string_view text) {
    const std::size_t sign = to_lower(text).find("e+");
    const auto is_number = [](std::string_view part) {
        return count_digits(part) > 0 &&
               part.find_first_not_of("0123456789.,") == std::string_view::npos;
    };
    if (sign == std::string::npos || !is_number(text.substr(0, sign)) ||
        !is_number(text.substr(sign + 2)))
        return;
    throw UsageError(fmt::format(
        "a spreadsheet has turned this value into the number {}; format the column as text, and "
        "type the value again",
        cite(text)));
}

std::string flag_value(const Key& key, std::string_view text) {
    refuse_exponent(text);
    switch (key.type) {
        case Key::Type::boolean: return switch_value(text);
        case Key::Type::id_list: return list_value(text);
        case Key::Type::number: return number_value(key, text);
        default: return std::string(text);
    }
}

}  // namespace canfdcom
