#pragma once

#include "provision/reports.hpp"

namespace canfdcom {

struct CheckedProfile {
    Settings settings;
    CheckReport report;
};

/// Reads a profile and holds it against every limit of its device, or of `device` if that is not
/// null. Traps are looked for only once there is no fault.
CheckedProfile check_profile(const std::string& name, ByteView content, const Device* device);

}  // namespace canfdcom
