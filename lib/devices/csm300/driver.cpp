#include "devices/csm300/driver.hpp"

namespace canfdcom {

Driver csm300_driver() {
    return {.after_writing = "set CFG high and pulse RST, so that the settings take effect",
            .make_configurator = csm300::make_configurator,
            .make_firmware = csm300::make_firmware};
}

}  // namespace canfdcom
