#include "devices/slcan/driver.hpp"

namespace canfdcom {

Driver slcan_driver() {
    return {
        .setup = {.check = slcan::check_setup, .make = slcan::make_setup, .has_silent_mode = true},
        .make_firmware = slcan::make_firmware};
}

}  // namespace canfdcom
