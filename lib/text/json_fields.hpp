#pragma once

#include <optional>
#include <string_view>

// The fields of a JSON object. The text may be damaged, or have other words around it.

namespace canfdcom {

struct JsonField {
    std::string_view start;  // the rest of the line, from the key on
    std::string_view key;
    std::string_view value;  // without its quotes or brackets
    bool is_number = false;  // or true, false or null
    bool is_list = false;
};

/// Whether `text` starts with `"key":`.
bool starts_with_json_key(std::string_view text);

/// Removes the next field from `text`. The fields of an inner object count as those of the outer.
std::optional<JsonField> take_json_field(std::string_view& text);

}  // namespace canfdcom
