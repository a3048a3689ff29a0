#pragma once

#include "settings/keys.hpp"

// A command or a reply of a command set, such as `AT+BUS={bitrate:k},{id:X}`.

namespace canfdcom::at {

/// How a device spells one value of a key.
struct Word {
    Value value;
    std::string spelling;
};

/// By key.
using Words = std::map<std::string, std::vector<Word>, std::less<>>;

/// A place in a pattern where a value stands.
struct Placeholder {
    enum class Radix { decimal, thousands, hex };

    std::string source;  // with its braces
    std::string name;
    const Key* key = nullptr;  // null for the parts of a list entry
    std::vector<Word> words{};
    Radix radix = Radix::decimal;
    std::size_t width = 0;         // padded with zeros
    bool touches_another = false;  // so only its width shows where it ends

    bool takes_only_words() const;

    /// Throws UsageError if the value has no word, would be rounded, or is too wide.
    std::string spell(const Value& value) const;
};

/// What a device has said of one key.
struct Reading {
    std::string spelling;
    std::optional<Value> value;  // nothing if a profile cannot hold it

    const std::string& text() const { return value ? value->text : spelling; }
};

using Readings = std::map<std::string, Reading, std::less<>>;

class Pattern {
public:
    /// `locals`: the names that may stand beside the profile's keys. Throws UsageError.
    Pattern(std::string_view text, const Words& words,
            std::span<const std::string_view> locals = {});

    const std::string& text() const { return text_; }
    const std::vector<Placeholder>& placeholders() const { return placeholders_; }
    const Placeholder* find(std::string_view name) const;

    /// `spell` gives the text of a Placeholder.
    template <typename Spell>
    std::string expand(const Spell& spell) const {
        std::string result = literals_[0];
        for (std::size_t i = 0; i < placeholders_.size(); ++i)
            result.append(spell(placeholders_[i])).append(literals_[i + 1]);
        return result;
    }

    /// Throws UsageError if a line could not be divided among the placeholders.
    void require_readable() const;

    /// Reads a whole line, ignoring case and spaces.
    std::optional<Readings> match(std::string_view line) const;

    /// Looks in all the lines of an answer. Other text may stand before the reply in its line.
    std::optional<Readings> search(std::span<const std::string> lines) const;

private:
    std::size_t extent_of(std::size_t index, std::string_view rest) const;

    std::string text_;
    std::vector<std::string> literals_;  // before, between and after the placeholders
    std::vector<Placeholder> placeholders_;
};

/// Whether two spellings differ only in case and spaces.
bool are_alike(std::string_view one, std::string_view other);

}  // namespace canfdcom::at
