#include "devices/can232/driver.hpp"

#include "codec/modes/modbus/modbus_slave.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom::can232 {
namespace {

class SlaveFirmware final : public Firmware {
public:
    explicit SlaveFirmware(const SlaveSettings& slave) : slave_(slave) {
        if (slave.heartbeat) next_beat_ = Instant{};
    }

private:
    void adjust(Reading& reading) const override {
        const Conversion conversion = settings().conversion(Role::converter);
        reading.make_decoder = [conversion](DecoderSink& sink) {
            return ModbusSlave::make_decoder(conversion, sink);
        };
    }

    void on_packet(ByteView request) override {
        const ModbusSlave::Outcome outcome = slave_.serve(request);
        if (outcome.frame) converter().transmit(*outcome.frame);
        if (!outcome.reply.empty()) converter().reply(outcome.reply);
    }

    void on_frame_accepted(const Frame& frame, std::uint64_t /*line*/, Instant /*now*/) override {
        if (!slave_.store(frame)) return tally().drop(Direction::sent, Drop::filtered);
        tally().pass(Direction::sent, 1);
    }

    bool needs_host() const override { return false; }

    void tick(Instant now) override {
        if (!is_due(next_beat_, now)) return;
        const SlaveSettings::Heartbeat& heartbeat = *settings().slave.heartbeat;
        converter().transmit(heartbeat.frame);
        // Beats that were missed are not made up for.
        *next_beat_ += heartbeat.interval;
        if (next_beat_ <= now) next_beat_ = now + heartbeat.interval;
    }

    Deadline deadline() const override { return next_beat_; }

    ModbusSlave slave_;
    Deadline next_beat_;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& /*state*/) {
    if (settings.mode != &modes::modbus_slave) return std::make_unique<Firmware>();
    return std::make_unique<SlaveFirmware>(settings.slave);
}

}  // namespace canfdcom::can232
