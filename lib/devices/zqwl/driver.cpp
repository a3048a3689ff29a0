#include "devices/zqwl/driver.hpp"

#include "provision/conversation.hpp"

namespace canfdcom {

Driver zqwl_driver() {
    return {.make_configurator = zqwl::make_configurator,
            .setup = {.check = check_adapter_bitrate, .make = zqwl::make_setup},
            .make_firmware = zqwl::make_firmware};
}

}  // namespace canfdcom
