#include "capture/tokens/text_column.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/shown_character.hpp"

namespace canfdcom {
namespace {

/// Programs differ in what they show for other bytes, and in where they put blanks.
bool is_visible(char c) {
    return c > ' ' && c <= '~' && c != '.';
}

/// Most programs show a dot for each byte that is not printable. This takes no branch for a byte.
bool starts_with_usual_rendering(std::string_view text, ByteView bytes) {
    int differences = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
        differences |= text[i] ^ shown_character(bytes[i]);
    return differences == 0;
}

bool renders_exactly(std::string_view text, ByteView bytes, bool fully) {
    const std::string_view expected = as_text(bytes);
    auto next = std::ranges::find_if(expected, is_visible);
    std::size_t characters = 0;
    bool countable = true;
    for (const char c : text) {
        characters += is_blank(c) ? 0 : 1;
        countable &= !is_beyond_ascii(c);
        if (!is_visible(c)) continue;
        // A log may have been put into one letter case.
        if (next == expected.end() || to_lower(*next) != to_lower(c)) return false;
        next = std::find_if(next + 1, expected.end(), is_visible);
    }
    if (next != expected.end()) return false;
    const std::size_t least = fully ? bytes.size() - std::ranges::count(expected, ' ') : 0;
    return !countable || (characters >= least && characters <= bytes.size());
}

}  // namespace

bool renders(std::string_view text, ByteView bytes, bool fully) {
    constexpr std::string_view openers = "|>;'\"[(#:";
    constexpr std::string_view closers = "|<'\"])";
    // No dump has rows this long, and an endless line would be compared at each of its gaps.
    constexpr std::size_t longest_row = 1024;
    if (bytes.size() > longest_row || text.size() > 8 * longest_row) return false;
    text = trim(text);
    if (text.empty() || text.size() > 8 * (bytes.size() + 1)) return false;
    const bool is_framed = text.size() == bytes.size() + 2 && is_one_of(text[0], openers) &&
                           is_one_of(text.back(), closers);
    if ((is_framed || text.size() == bytes.size()) &&
        starts_with_usual_rendering(text.substr(is_framed ? 1 : 0), bytes))
        return true;
    if (renders_exactly(text, bytes, fully)) return true;
    if (!is_one_of(text[0], openers)) return false;
    text.remove_prefix(1);
    if (renders_exactly(text, bytes, fully)) return true;
    if (text.empty() || !is_one_of(text.back(), closers)) return false;
    text.remove_suffix(1);
    return renders_exactly(text, bytes, fully);
}

bool renders_in_place(std::string_view text, ByteView bytes) {
    const auto shows = [](char shown, char byte) { return is_visible(shown) == is_visible(byte); };
    return std::ranges::equal(trim(text), as_text(bytes), shows);
}

bool resembles_text_column(std::string_view text, std::size_t count) {
    text = trim(text);
    const std::size_t ascii = text.size() - std::ranges::count_if(text, is_beyond_ascii);
    if (ascii > count + 2 || text.size() > 3 * count + 2) return false;
    if (ascii == text.size() && !std::ranges::contains(text, '.')) return false;
    return std::ranges::none_of(split(text, ' '), [](std::string_view word) {
        return word.size() == 2 && hex_pair_value(word.data()) <= 0xFF;
    });
}

}  // namespace canfdcom
