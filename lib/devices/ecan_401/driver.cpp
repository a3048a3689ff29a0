#include "devices/driver.hpp"
#include "provision/at/firmware.hpp"

namespace canfdcom {
namespace {

/// An emulator cannot be power-cycled, so it restarts when it leaves command mode.
std::unique_ptr<Firmware> emulate(Settings& settings, const StateFile& /*state*/) {
    return at::make_ebyte_firmware(settings, "\r\n+OK\r\n", at::leave_command(at::Escape::ebyte));
}

}  // namespace

Driver ecan_401_driver() {
    return {.after_writing = "power-cycle the converter, so that the settings take effect",
            .make_firmware = emulate};
}

}  // namespace canfdcom
