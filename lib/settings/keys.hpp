#pragma once

#include <functional>

#include "settings/settings.hpp"

namespace canfdcom {

/// The value of one key, apart from any Settings.
struct Value {
    std::string text;                // as a flag takes it, always in the same spelling
    std::optional<double> number{};  // a switch is 0 or 1, and a duration is in milliseconds

    bool operator==(const Value&) const = default;
};

using Values = std::map<std::string, Value, std::less<>>;

/// A setting under the name that is both its flag and its key in a profile.
struct Key {
    /// How a profile spells the value. Numbers may also be quoted.
    enum class Type { boolean, word, number, hex, id_list, structure };

    std::string_view section;  // empty at the top of the file
    std::string_view name;
    Type type;

    /// Takes the value as a flag gives it, and throws UsageError.
    std::function<void(Settings&, std::string_view)> set{};
    std::function<std::optional<Value>(const Settings&)> get{};
};

/// In the order of a profile.
std::span<const Key> all_keys();

const Key* find_key(std::string_view name);

/// Nothing if the setting is empty, is a structure, or is not stored in a converter.
std::optional<Value> value_of(const Settings& settings, const Key& key);

/// Takes any spelling that the key's flag takes; throws UsageError.
Value parse_value(const Key& key, std::string_view text);

/// The keys whose value is one number or word, and so can stand in a command.
std::vector<std::string_view> names_of_single_values();

/// Whether a device must be told the value that a profile gives this key. It need not be if only
/// the tools use the key, or if the device has no other value for it.
bool needs_writing(const Settings& profile, const Key& key);

/// Settings while they are put together, from a profile and from flags.
struct Draft {
    DeviceTable devices;
    Settings settings{};
    Problems faults{};
    Problems doubts{};  // values that were taken, but may not be what their author meant

    /// Sets a key and records its origin, or adds a fault.
    void assign(const Key& key, std::string_view value, const Origin& origin);
};

}  // namespace canfdcom
