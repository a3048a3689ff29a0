#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

/// A setting under the name that is both its flag and its key in a profile.
struct Key {
    /// How a profile spells the value. Numbers may also be quoted.
    enum class Type { boolean, word, number, hex, id_list, structure };

    std::string_view section;  // empty at the top of the file
    std::string_view name;
    Type type;

    /// Takes the value as a flag gives it, and throws UsageError. Structures have none.
    void (*set)(Settings&, std::string_view);
};

/// In the order of a profile.
std::span<const Key> all_keys();

const Key* find_key(std::string_view name);

/// Sets a key and records its origin, or adds a problem.
void assign(Settings& settings, const Key& key, std::string_view value, const Origin& origin,
            Problems& problems);

}  // namespace canfdcom
