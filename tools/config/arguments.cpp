#include "arguments.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "io/port_address.hpp"
#include "profiles.hpp"

namespace canfdcom::config {
namespace {

[[noreturn]] void require(std::string_view argument, std::string_view command) {
    throw UsageError(
        fmt::format("{} is required; see canfdcom-config {} --help", argument, command));
}

}  // namespace

void resolve_profile_and_ports(Options& options, std::string_view command) {
    if (!options.port.empty()) options.ports.push_back(options.port);
    if (!options.profile_flag.empty()) {
        if (!options.profile.empty()) options.ports.insert(options.ports.begin(), options.profile);
        options.profile = options.profile_flag;
    }
    const bool has_sheet_of_device = command == "sheet" && options.device != nullptr;
    if (options.profile.empty() && !has_sheet_of_device) require("PROFILE", command);
    if (command == "sheet") {
        if (!options.ports.empty()) throw UsageError("give one profile, as PROFILE or with -p");
        return;
    }
    refuse_swapped(command, "PROFILE", options.profile, options.ports);
    if (command != "diff" || !options.units.empty()) return;
    if (options.ports.empty()) require("PORT", command);
    if (options.ports.size() > 1) throw UsageError("give one profile and one port");
    options.port = options.ports.front();
}

void check_unit_flags(Options& options) {
    if (options.units.empty() && !options.unit_name.empty())
        throw UsageError("--unit: needs --units");
    if (options.units.empty() && options.keep_going)
        throw UsageError("--keep-going: needs --units");
    // A unit that has said nothing at all must not be counted as done.
    options.require_answer |= !options.units.empty() || !options.record.empty();
}

void resolve_profiles(Options& options) {
    if (!options.profile_flag.empty())
        options.profiles.insert(options.profiles.begin(), options.profile_flag);
    if (options.profiles.empty() && !options.command_set.empty())
        options.profiles = {options.command_set};
    if (options.profiles.empty()) require("PROFILE", "check");
    for (const std::string& path : options.profiles) {
        if (names_port(path)) {
            throw UsageError(path +
                             " is a port, but check takes only files; to compare a device with a "
                             "profile, use diff");
        }
    }
}

void resolve_unit(Options& options) {
    if (options.profile_flag.empty()) return;
    if (names_port(options.profile_flag))
        throw UsageError(options.profile_flag + " is a port, but -p takes a profile");
    options.unit = load_profile(options, options.profile_flag);
    options.device = options.unit->device;
}

void refuse_swapped(std::string_view command, std::string_view file_name, const std::string& file,
                    std::vector<std::string> ports) {
    const auto is_toml = [](const std::string& name) { return name.ends_with(".toml"); };
    // An unplugged port is not recognised, but a .toml file after it still shows the mistake.
    const bool is_port = names_port(file);
    const auto meant = is_port ? std::ranges::find_if_not(ports, names_port)
                               : std::ranges::find_if(ports, is_toml);
    if (!is_port && (meant == ports.end() || is_toml(file) || file == "-")) return;
    std::string line = fmt::format("canfdcom-config {} {} {}", command,
                                   meant != ports.end() ? *meant : std::string(file_name), file);
    if (meant != ports.end()) ports.erase(meant);
    for (const std::string& port : ports) line += " " + port;
    throw UsageError(fmt::format("{} comes before PORT: {}", file_name, line));
}

}  // namespace canfdcom::config
