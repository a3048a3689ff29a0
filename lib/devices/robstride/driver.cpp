#include "devices/robstride/driver.hpp"
#include "provision/conversation.hpp"

namespace canfdcom {

Driver robstride_driver() {
    return {.setup = {.check = check_adapter_bitrate, .make = robstride::make_setup},
            .make_firmware = robstride::make_firmware};
}

}  // namespace canfdcom
