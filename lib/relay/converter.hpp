#pragma once

#include "relay/serial_end.hpp"

namespace canfdcom {

class Firmware;

/// The emulated converter. Its port leads to a host, and its bus is the CAN side.
class Converter final : public SerialEnd {
public:
    /// How many frames can wait for the forward interval. No manual gives the number.
    static constexpr std::size_t forward_queue_size = 1000;

    /// `settings` must have a mode.
    Converter(Settings settings, const Context& context, std::unique_ptr<Firmware> firmware);
    ~Converter() override;

    // For the firmware.

    Tally& tally() const { return tally_; }

    /// `frames`: how many CAN frames the bytes stand for.
    void reply(ByteView bytes, unsigned frames = 0) { transmitter_.send_bytes(bytes, frames); }

    void send_to_host(const Frame& frame, std::uint64_t line);
    void take_from_host(const Frame& frame, const Record& record);
    void transmit(const Frame& frame);

    /// Takes effect from the next byte and the next frame, also on the port's serial line.
    void apply(Settings settings);

    // For the relay.

    Flow written_flow() const override { return Flow::from_can; }
    void on_disconnected() override;
    void on_written(ByteView record, unsigned frames, Instant now) override;
    bool wants_bytes() const override;
    void on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) override;
    bool wants_frames() const override;
    bool needs_link() const override;
    bool is_closed() const override;
    void tick(Instant now) override;
    Deadline tick_deadline() const override;
    void stop() override;

    bool request_bitrate(std::uint32_t rate) override;
    void request_silence(bool /*silent*/) override {}

private:
    void set_up();
    bool is_on_bus() const;
    void take_bytes(ByteView bytes) override;

    void on_frame(const FrameEvent& event) override;
    void on_packet(const Record& record) override;
    void on_damage(const Damage& damage) override;

    void receive(const Frame& frame, std::uint64_t line);
    void release_waiting_frames();

    std::unique_ptr<Firmware> firmware_;
    std::optional<std::uint32_t> requested_bitrate_;
    Duration frame_interval_{};  // towards CAN
    Fifo<Frame> waiting_;
    Instant next_release_;
};

}  // namespace canfdcom
