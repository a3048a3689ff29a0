#include "devices/gvret/driver.hpp"

#include "provision/conversation.hpp"

namespace canfdcom {

Driver gvret_driver() {
    return {.make_configurator = gvret::make_configurator,
            .setup = {.check = check_adapter_bitrate, .make = gvret::make_setup},
            .make_firmware = gvret::make_firmware};
}

}  // namespace canfdcom
