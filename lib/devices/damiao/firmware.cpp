#include "devices/damiao/driver.hpp"

#include <utility>

#include "codec/modes/damiao.hpp"
#include "devices/rate_change.hpp"

namespace canfdcom::damiao {
namespace {

class AdapterFirmware final : public Firmware {
    void on_frame(const FrameEvent& event) override {
        if (repeat_count_of(event.record.bytes) != 1 &&
            !std::exchange(has_warned_of_repeats_, true)) {
            tally().warn(
                "the host asks for a frame to be repeated; the emulator transmits it once");
        }
        const std::uint64_t left_out = tally().left_out(Direction::received);
        Firmware::on_frame(event);
        const bool is_sent = tally().left_out(Direction::received) == left_out;
        if (asks_for_report(event.record.bytes))
            converter().reply(make_report(is_sent ? Kind::sent : Kind::not_sent, event.frame));
    }

    void on_packet(ByteView command) override {
        const std::optional<Byte> code = rate_code_of(command);
        if (!code) return converter().reply(make_report(Kind::heartbeat));
        if (*code >= bitrates.size()) return converter().reply(make_report(Kind::rate_not_set));
        change_bitrate(converter(), bitrates[*code]);
        converter().reply(make_report(Kind::rate_set));
    }

    bool has_warned_of_repeats_ = false;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& /*settings*/, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>();
}

}  // namespace canfdcom::damiao
