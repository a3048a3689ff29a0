#pragma once

#include <array>
#include <string_view>

namespace canfdcom {

/// A set of characters as a table. std::string_view's find_first_of() searches its set for each
/// character of the text, which is far slower.
class CharSet {
public:
    consteval explicit CharSet(std::string_view members) {
        for (const char c : members) table_[static_cast<unsigned char>(c)] = true;
    }

    constexpr bool has(char c) const { return table_[static_cast<unsigned char>(c)]; }

    /// How many members `text` starts with.
    constexpr std::size_t span(std::string_view text) const {
        std::size_t size = 0;
        while (size < text.size() && has(text[size])) ++size;
        return size;
    }

private:
    std::array<bool, 256> table_{};
};

inline constexpr CharSet word_characters{
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"};

/// The length of the letters, digits and underscores that `text` starts with.
constexpr std::size_t word_length(std::string_view text) {
    return word_characters.span(text);
}

}  // namespace canfdcom
