#pragma once

#include "settings/keys.hpp"

namespace canfdcom {

/// A value that counts as if the profile gave it.
struct Override {
    const Key* key = nullptr;
    std::string value;  // as the key's flag takes it
    Origin origin;
};

using Overrides = std::vector<Override>;

/// The key for a name such as `id`, `can.id` or `Single shot`. Throws UsageError, which calls an
/// unknown name a `noun`, and may suggest one of `others`.
const Key& key_named(std::string_view name, std::string_view noun,
                     std::vector<std::string_view> others = {});

/// Turns a value as people and spreadsheets write it into the form of the key's flag. Throws
/// UsageError for one that a spreadsheet has changed.
std::string flag_value(const Key& key, std::string_view text);

/// Whether it is a number such as 115,200, with one of the `marks` before each three digits.
bool has_thousands(std::string_view text, std::string_view marks);

/// Throws UsageError for a number such as 2.00E+06, whose digits are lost.
void refuse_exponent(std::string_view text);

}  // namespace canfdcom
