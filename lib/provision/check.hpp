#pragma once

#include "provision/reports.hpp"
#include "provision/units/override.hpp"

namespace canfdcom {

struct CheckedProfile {
    Settings settings;
    CheckReport report;
    Problems doubts;  // those of the warnings that matter wherever the profile is used
};

/// Reads a profile and holds it against every limit of its device, or of `device` if that is not
/// null. Traps are looked for only once there is no fault. It needs no device if it names a command
/// set, or `has_command_set`. Of two overrides for a key, the later counts.
CheckedProfile check_profile(DeviceTable devices, const std::string& name, ByteView content,
                             const Device* device, bool has_command_set = false,
                             const Overrides& overrides = {});

}  // namespace canfdcom
