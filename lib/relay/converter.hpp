#pragma once

#include "devices/can232/modbus_slave.hpp"
#include "relay/station.hpp"

namespace canfdcom {

/// The emulated converter. Its port leads to a host, and its bus is the CAN side.
class Converter final : public Station {
public:
    /// How many frames can wait for the forward interval. No manual gives the number.
    static constexpr std::size_t forward_queue_size = 1000;

    /// `settings` must have a mode.
    Converter(Settings settings, const Surroundings& surroundings);

    /// Called with each whole, valid configuration packet of the modbus-hub. It answers with
    /// reply(), and changes settings with apply().
    std::function<void(ByteView packet)> on_hub_packet;

    /// Called with each frame from the bus, before any filter.
    std::function<void(const Frame&)> on_frame_heard;

    void reply(ByteView bytes) { transmitter_.send_bytes(bytes); }

    /// Takes effect from the next byte and the next frame, also on the port's serial line.
    void apply(Settings settings);

    void on_disconnected() override;
    bool wants_bytes() const override;
    void on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) override;
    bool wants_frames() const override;
    void tick(Instant now) override;
    Deadline tick_deadline() const override;
    void stop() override;

    void request_silence(bool /*silent*/) override {}

private:
    void set_up();
    std::optional<Duration> time_out() const;

    void on_frame(const Frame& frame, const Record& record) override;
    void on_packet(const Record& record) override;
    void on_damage(const Damage& damage) override;
    void on_usbcan_packet(ByteView packet);
    void on_modbus_request(ByteView request);

    void take_from_host(const Frame& frame, const Record& record);
    void receive(const Frame& frame, std::uint64_t line);
    void transmit(const Frame& frame);
    void release_waiting_frames();
    void beat();

    std::optional<ModbusSlave> slave_;
    std::optional<SlcanAdapter> slcan_;
    Deadline next_beat_;

    Duration frame_interval_{};  // towards CAN
    Fifo<Frame> waiting_;
    Instant next_release_;
};

}  // namespace canfdcom
