#include "devices/gvret/driver.hpp"
#include "devices/gvret/packets.hpp"
#include "devices/rate_change.hpp"

namespace canfdcom::gvret {
namespace {

/// An adapter with one bus, which is always in binary mode and whose clock stands still.
class AdapterFirmware final : public Firmware {
public:
    explicit AdapterFirmware(const Settings& settings)
        : bus_{true, settings.listen_only, settings.bitrate.value_or(500'000)} {}

private:
    void on_packet(ByteView packet) override {
        if (packet[0] == binary_mode) return;
        const auto command = static_cast<Command>(packet[1]);
        const auto answer = [&](const Bytes& body) {
            converter().reply(make_packet(command, body));
        };
        switch (command) {
            case Command::set_buses: return set(read_setting(packet));
            case Command::bus_settings: return converter().reply(make_answer(bus_));
            case Command::time: return answer(Bytes(4));
            case Command::device_info: return answer({1, 0, 0, 0, 0, 0});
            case Command::keep_alive: return answer({0xDE, 0xAD});
            case Command::bus_count: return answer({1});
            case Command::extra_bus_settings: return answer(Bytes(15));
            default: return;
        }
    }

    void on_frame(const FrameEvent& event) override {
        if (bus_.is_enabled && !bus_.is_listen_only) return Firmware::on_frame(event);
        tally().fault(Direction::received, FaultKind::not_carried,
                      "the host has turned the bus off or silent, so its frame is not transmitted");
    }

    void set(const BusSettings& bus) {
        if (!settings().model().bitrates.allows(bus.bitrate)) return;
        bus_ = bus;
        change_bitrate(converter(), bus.bitrate);
    }

    BusSettings bus_;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>(settings);
}

}  // namespace canfdcom::gvret
