#include "devices/slcan/driver.hpp"

#include "relay/slcan_adapter.hpp"

namespace canfdcom::slcan {
namespace {

class AdapterFirmware final : public Firmware {
    void on_power_up() override {
        adapter_.emplace(converter(), tally(), SlcanAdapter::Channel::open);
    }

    /// Someone may be typing.
    void adjust(Reading& reading) const override { reading.time_out.reset(); }

    void on_frame(const FrameEvent& event) override {
        const auto transmit = [&] { converter().take_from_host(event.frame, event.record); };
        reply(adapter_->take(event.frame, Direction::received, transmit));
    }

    void on_packet(ByteView packet) override { reply(adapter_->answer(packet)); }
    void on_damage() override { reply(SlcanAdapter::refusal); }
    bool is_closed() const override { return !adapter_->receives(); }
    void on_disconnected() override { adapter_->reset(); }

    void on_frame_accepted(const Frame& frame, std::uint64_t /*line*/, Instant now) override {
        if (!adapter_->receives()) return tally().drop(Direction::sent, Drop::channel_closed);
        converter().reply(adapter_->report(frame, now.time_since_epoch()), 1);
    }

    void reply(std::string_view text) {
        if (!text.empty()) converter().reply(as_bytes(text));
    }

    std::optional<SlcanAdapter> adapter_;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& /*settings*/, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>();
}

}  // namespace canfdcom::slcan
