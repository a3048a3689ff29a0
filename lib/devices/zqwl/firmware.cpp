#include "devices/rate_change.hpp"
#include "devices/zqwl/driver.hpp"
#include "devices/zqwl/packets.hpp"

namespace canfdcom::zqwl {
namespace {

/// It sends one heartbeat when the host opens the channel, and no further ones.
class AdapterFirmware final : public Firmware {
    void on_packet(ByteView packet) override {
        constexpr Byte first_channel_is_open = 0x20;
        const std::size_t code = packet[rate_code_at] >> 4;
        if (writes(packet, Function::set_rates) && all_zero(packet.subspan(body_at, 2)) &&
            code < bitrates.size())
            change_bitrate(converter(), bitrates[code]);
        if (writes(packet, Function::open_channels)) {
            converter().reply(Bytes{0x5A, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0, first_channel_is_open, 0, 0,
                                    0, 0, 0, 0xA5});
        }
    }
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& /*settings*/, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>();
}

}  // namespace canfdcom::zqwl
