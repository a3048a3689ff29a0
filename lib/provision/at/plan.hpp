#pragma once

#include "provision/at/command_set.hpp"

namespace canfdcom::at {

/// The entries of a command set that a profile needs. It points into the set.
struct Plan {
    /// A key of the profile, and the placeholder or list that takes its value to the device.
    struct Item {
        std::string key;
        std::string value;
        std::string carrier;
    };

    struct ListCommands {
        const List* list;
        std::vector<std::string> commands;
    };

    std::vector<Item> items;
    Values wanted;  // by placeholder
    std::vector<const Setting*> settings;
    std::vector<ListCommands> lists;

    /// The keys that a command needs, that the profile omits, and that no query reads.
    Problems unknown_values;

    /// What the commands change although the profile does not ask for it.
    Problems side_effects;
};

/// Adds a problem for each key or value of the profile that the set cannot express.
Plan make_plan(const CommandSet& set, const Settings& profile, Problems& problems);

}  // namespace canfdcom::at
