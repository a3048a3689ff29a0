#pragma once

#include <memory>

#include "relay/serial/send_queue.hpp"
#include "relay/tally.hpp"
#include "relay/timing.hpp"

namespace canfdcom {

/// Encodes frames for the port, and spaces them as the mode, the bus and the device require.
class Transmitter final : SerialSink {
public:
    Transmitter(Tally& tally, Medium medium) : tally_(tally), medium_(medium) {}

    /// A host writes the to-can flow, and a converter the from-can flow.
    void configure(const Settings& settings, Role role);

    /// Of the frames that follow.
    void set_sender(SenderId sender) { sender_ = sender; }

    /// `line` names the frame in messages.
    void send(const Frame& frame, std::uint64_t line);

    /// Bytes that need no encoder, such as a reply.
    void send_bytes(ByteView bytes, unsigned frames = 0);

    /// Reports and forgets the Modbus messages that still lack segments.
    void finish();

    /// Keeps frames out of the queue until release(): those that follow, or all.
    void hold() { holding_ = true; }
    void hold_all();
    void release();

    /// For the frames that are held, and those that follow. It may be null.
    void set_amendment(Amendment amend);

    std::size_t queued_records() const { return queue_.size() + held_.size(); }
    bool congested() const { return queue_.congested() || held_.congested(); }

    SendQueue& queue() { return queue_; }
    const SendQueue& queue() const { return queue_; }

private:
    /// The frames that a serial frame stands for, and the time that they take.
    struct Load {
        unsigned frames = 0;
        Duration time{};
    };

    /// A Modbus message is several frames, which only cutting it up again tells apart from those
    /// of other senders and of broken sequences.
    struct Segments final : DecoderSink {
        explicit Segments(Transmitter& parent) : owner(parent) {}
        void on_frame(const FrameEvent& event) override { owner.add(event.frame); }
        void on_damage(const Damage& /*damage*/) override {}
        Transmitter& owner;
    };

    void add(const Frame& frame);
    void push(ByteView bytes, const Load& load);
    void on_serial_frame(ByteView bytes) override;
    void on_refusal(const Refusal& refusal) override;

    Tally& tally_;
    Medium medium_;
    SendQueue queue_;
    SendQueue held_;
    bool holding_ = false;
    std::unique_ptr<Encoder> encoder_;
    Segments segments_{*this};
    std::unique_ptr<Decoder> segmenter_;
    Load load_;
    SenderId sender_ = nobody;
    Amendment amend_ = nullptr;
    Bytes amended_;

    SerialLine line_;
    std::optional<Duration> gap_;
    Duration forward_interval_{};
    Duration frame_time_{};
    std::optional<std::uint32_t> bitrate_;
    std::optional<std::uint32_t> data_bitrate_;
};

}  // namespace canfdcom
