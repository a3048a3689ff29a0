#include "devices/driver.hpp"
#include "provision/at/firmware.hpp"

namespace canfdcom {
namespace {

std::unique_ptr<Firmware> emulate(Settings& settings, const StateFile& /*state*/) {
    return at::make_ebyte_firmware(settings, "\r\n", "AT+REBT");
}

}  // namespace

Driver e810_driver() {
    return {.make_firmware = emulate};
}

}  // namespace canfdcom
