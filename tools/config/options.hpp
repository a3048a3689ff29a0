#pragma once

#include <optional>
#include <set>

#include "capture/capture.hpp"
#include "cli/settings_options.hpp"
#include "provision/at/session.hpp"
#include "provision/units/override.hpp"

namespace canfdcom::config {

/// The options of all commands; each declares those that it takes.
struct Options {
    std::string profile;       // the argument, or else -p
    std::string profile_flag;  // -p
    std::string command_set;   // --commands
    std::vector<std::string> profiles;
    std::string port;
    std::vector<std::string> ports;
    const Device* device = nullptr;

    /// What -p says of the unit, for a command that takes no PROFILE.
    std::optional<Settings> unit;

    Overrides overrides;  // --set
    std::string units;    // the path of the table
    std::string unit_name;
    std::string record;
    bool keep_going = false;

    /// The serial line at which the device listens now.
    SettingsOptions line;
    std::optional<Duration> timeout;

    bool json = false;
    bool dry_run = false;
    bool yes = false;
    bool require_answer = false;

    std::optional<std::string> new_version;
    std::optional<Duration> duration;
    Duration interval = 200ms;
    std::optional<std::uint64_t> count;

    std::vector<std::string> commands;
    std::string script;
    at::Variables variables;
    std::optional<at::Escape> escape;
    std::optional<at::LineEnd> line_end;
    bool stay = false;

    std::string capture;
    CaptureOptions capture_options;
    std::set<std::size_t> waived;
};

}  // namespace canfdcom::config
