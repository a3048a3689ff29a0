#pragma once

#include "provision/at/responder.hpp"
#include "relay/firmware.hpp"

namespace canfdcom::at {

/// An emulated device that has the ebyte escape, and answers the command set that it comes with.
/// What a host writes takes effect at `restart`, which is one of the commands that leave.
std::unique_ptr<Firmware> make_ebyte_firmware(const Settings& settings,
                                              std::string_view before_value,
                                              std::string_view restart);

}  // namespace canfdcom::at
