#pragma once

#include "devices/driver.hpp"

namespace canfdcom::slcan {

/// Throws UsageError for a rate that no adapter can be set to.
void check_setup(const Settings& settings, Problems& warnings);
std::unique_ptr<Setup> make_setup(const SetupContext& context);
std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::slcan
