#include "devices/modbus_hub/driver.hpp"

namespace canfdcom {

Driver modbus_hub_driver() {
    return {.make_configurator = hub::make_configurator,
            .read_status = hub::read_status,
            .open_maintenance = hub::open_maintenance,
            .check_version = hub::check_version,
            .make_firmware = hub::make_firmware,
            .keeps_state = true};
}

}  // namespace canfdcom
