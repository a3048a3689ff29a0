#include "devices/usb_can_a/driver.hpp"

#include "base/format.hpp"
#include "base/values.hpp"
#include "devices/usb_can_a/packets.hpp"

namespace canfdcom::usbcan {
namespace {

class AdapterFirmware final : public Firmware {
    void on_packet(ByteView packet) override {
        if (type_of(packet) == PacketType::status) return converter().reply(status_packet());
        Settings changed = settings();
        if (!obey(packet, changed)) {
            tally().fault(Direction::received, FaultKind::invalid_record,
                          "a settings packet has a value that the adapter does not support");
            return;
        }
        converter().apply(std::move(changed));
        const Settings& now = settings();
        tally().say_of_port(
            fmt::format("the host set the adapter: {}, {} baud{}{}{}", now.mode->name,
                        now.serial.baud, now.bitrate ? ", " + format_rate(*now.bitrate) : "",
                        now.loopback ? ", loopback" : "", now.listen_only ? ", silent" : ""));
    }
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& /*settings*/, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>();
}

}  // namespace canfdcom::usbcan
