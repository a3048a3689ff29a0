#pragma once

#include <memory>
#include <string>

#include "relay/tally.hpp"

namespace canfdcom {

namespace slcan {

/// Those of the commands S0 to S8.
inline constexpr std::array<std::uint32_t, 9> bitrates = {
    10'000, 20'000, 50'000, 100'000, 125'000, 250'000, 500'000, 800'000, 1'000'000};

}  // namespace slcan

/// What a client of an adapter may ask of the CAN controller behind it.
class CanController {
public:
    virtual ~CanController() = default;

    // Each returns whether the rate now holds, as far as anyone knows.
    virtual bool request_bitrate(std::uint32_t rate) = 0;
    virtual bool request_data_bitrate(std::uint32_t rate) = 0;

    /// Asks it to stop acknowledging frames, or to go on.
    virtual void request_silence(bool silent) = 0;
};

/// The state of an SLCAN adapter, and what it says to its client.
class SlcanAdapter final : SerialSink {
public:
    enum class Channel { closed, listening, open };

    static constexpr std::string_view refusal = "\a";

    SlcanAdapter(CanController& controller, Tally& tally, Channel at_start);

    bool receives() const { return channel_ != Channel::closed; }
    bool transmits() const { return channel_ == Channel::open; }

    /// Calls `transmit` for a frame from the client if the channel is open, and returns the reply.
    /// The frame goes in `direction`, and is refused if the tally shows that it was left out.
    template <typename Transmit>
    std::string_view take(const Frame& frame, Direction direction, const Transmit& transmit) {
        const std::uint64_t left_out = tally_.left_out(direction);
        if (channel_ == Channel::open) {
            transmit();
        } else {
            tally_.drop(direction, receives() ? Drop::listen_only : Drop::channel_closed);
        }
        if (tally_.left_out(direction) != left_out) return refusal;
        return frame.extended ? "Z\r" : "z\r";
    }

    /// The reply to a line that is no frame; empty if the line is itself a reply.
    std::string answer(ByteView line);

    /// The line for a frame from the bus, valid until the next call.
    ByteView report(const Frame& frame, Timestamp time);

    /// For the next client.
    void reset();

private:
    bool obey(char letter, std::string_view value);
    bool set_bitrate(unsigned code);
    void open(Channel channel);

    void on_serial_frame(ByteView bytes) override { line_.assign(bytes.begin(), bytes.end()); }
    void on_refusal(const Refusal& /*refusal*/) override {}  // SLCAN carries every frame

    CanController& controller_;
    Tally& tally_;
    Channel at_start_;
    Channel channel_;
    bool stamps_ = false;
    bool asked_for_silence_ = false;  // by M1, for the next O
    std::uint64_t refusals_ = 0;
    std::unique_ptr<Encoder> encoder_;
    Bytes line_;
};

}  // namespace canfdcom
