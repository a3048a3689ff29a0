#include "devices/usb_can_a/driver.hpp"
#include "devices/usb_can_a/packets.hpp"

namespace canfdcom {
namespace {

void check_setup(const Settings& settings, Problems& warnings) {
    if (settings.bitrate) {
        usbcan::settings_packet(settings);
    } else if (settings.device != nullptr && !settings.listen_only &&
               usbcan::needs_settings_packet(settings)) {
        // --listen-only has a warning of its own.
        warnings.push_back(settings.problem(
            "bitrate", "the profile's CAN settings cannot be sent without a bit rate",
            {"give", "bitrate"}));
    }
}

}  // namespace

Driver usb_can_a_driver() {
    return {.make_configurator = usbcan::make_configurator,
            .read_status = usbcan::read_error_counts,
            .setup = {.check = check_setup, .make = usbcan::make_setup, .has_silent_mode = true},
            .make_firmware = usbcan::make_firmware};
}

}  // namespace canfdcom
