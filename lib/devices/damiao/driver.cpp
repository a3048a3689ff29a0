#include "devices/damiao/driver.hpp"
#include "provision/conversation.hpp"

namespace canfdcom {

Driver damiao_driver() {
    return {.make_configurator = damiao::make_configurator,
            .setup = {.check = check_adapter_bitrate, .make = damiao::make_setup},
            .make_firmware = damiao::make_firmware};
}

}  // namespace canfdcom
