#include "devices/robotell/driver.hpp"
#include "provision/conversation.hpp"

namespace canfdcom {

Driver robotell_driver() {
    return {.make_configurator = robotell::make_configurator,
            .setup = {.check = check_adapter_bitrate, .make = robotell::make_setup},
            .make_firmware = robotell::make_firmware};
}

}  // namespace canfdcom
