#pragma once

#include "provision/at/pattern.hpp"
#include "provision/at/session.hpp"

// A command set maps the keys of a profile to a converter's AT commands; see
// canfdcom-commands(5).

namespace canfdcom::at {

/// One command that sets some keys, and perhaps one that reads them.
struct Setting {
    struct Query {
        std::string get;
        Pattern reply;
    };

    Origin origin;
    Pattern set;
    std::optional<Query> query{};

    bool reads(std::string_view key) const { return query && query->reply.find(key) != nullptr; }
};

/// The commands that replace a list of IDs.
struct List {
    Origin origin;
    std::string key;
    std::vector<std::string> clear;
    Pattern add;
};

struct CommandSet {
    std::string name;
    Escape escape = Escape::none;
    LineEnd line_end = LineEnd::crlf;
    bool value_only = false;

    std::vector<std::string> start{};
    std::vector<std::string> save{};
    std::vector<std::string> finish{};
    std::vector<std::string> restart{};

    std::vector<Setting> settings{};
    std::vector<List> lists{};

    /// What is allowed, but may not be what its author meant.
    Problems doubts{};

    /// The first setting whose reply holds the key, or null.
    const Setting* reader_of(std::string_view key) const;

    /// The first setting that has a query, or null.
    const Setting* first_readable() const;

    /// How to talk to a converter with this set. `device` may be null.
    Options session_options(const Device* device) const;
};

/// Whether it takes commands at any time: it comes with a set, and has no switch. May be null.
bool always_listens(const Device* device);

/// Reads TOML in any encoding that text may have, and adds a problem for each fault.
CommandSet read_command_set(const std::string& name, ByteView content, Problems& problems);

}  // namespace canfdcom::at
