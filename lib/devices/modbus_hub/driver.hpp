#pragma once

#include "devices/driver.hpp"

namespace canfdcom::hub {

std::unique_ptr<Configurator> make_configurator();
Snapshot read_status(Link& link, const Contact& contact);
std::unique_ptr<Maintenance> open_maintenance(Link& link, const Contact& contact);
void check_version(std::string_view text);
std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state);

}  // namespace canfdcom::hub
