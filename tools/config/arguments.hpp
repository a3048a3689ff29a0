#pragma once

#include "options.hpp"

// Checks that the parser cannot make, because -p changes which argument is which. Each throws
// UsageError.

namespace canfdcom::config {

/// For a command of the form `NAME PROFILE PORT...`, where -p may stand in for PROFILE.
void resolve_profile_and_ports(Options& options, std::string_view command);

/// Some flags need --units, and some change others.
void check_unit_flags(Options& options);

/// For `check`.
void resolve_profiles(Options& options);

/// For a command that takes no PROFILE: -p names the device, and says where it listens.
void resolve_unit(Options& options);

/// Reading a port as a file would hang. `file` and `ports` are the arguments as they were given.
void refuse_swapped(std::string_view command, std::string_view file_name, const std::string& file,
                    std::vector<std::string> ports);

}  // namespace canfdcom::config
