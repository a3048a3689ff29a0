#pragma once

#include "options.hpp"
#include "provision/configurator.hpp"

// The table of --units, laid over a profile.

namespace canfdcom::config {

struct UnitJob {
    std::string name;
    std::string port;  // its own, or else PORT
    Settings profile;
    std::shared_ptr<const Configurator> configurator{};
    std::vector<SettingReport> settings{};  // that apply writes
};

struct UnitJobs {
    std::vector<UnitJob> units;  // with --unit, only that one
    bool share_port = false;
    CheckReport report;
};

/// Checks every row, also with --unit. For `check`, the jobs have no configurator.
UnitJobs check_units(const Options& options, const std::string& path, std::string_view command);

/// Prints the warnings, and throws UsageError for any fault, or if the ports are not clear.
UnitJobs load_units(const Options& options, std::string_view command);

}  // namespace canfdcom::config
