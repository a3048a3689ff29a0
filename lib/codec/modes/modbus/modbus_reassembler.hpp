#pragma once

#include "codec/mode_encoder.hpp"

namespace canfdcom::modbus {

enum class Part { single, first, middle, last };

/// A new line and `segment header 81: first segment, counter 1`, to continue a label.
std::string explain_segment(Byte header, Part part, unsigned counter);

inline void fill_segment(Frame& frame, Byte header, ByteView body) {
    frame.length = static_cast<Byte>(1 + body.size());
    frame.data[0] = header;
    std::memcpy(&frame.data[1], body.data(), body.size());
}

/// Joins segments into messages, separately for each address, so that senders may interleave. It
/// holds at most one unfinished message for each of the 256 addresses.
class Reassembler : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void finish() final;

protected:
    struct Segment {
        Byte address = 0;
        Part part = Part::single;
        unsigned counter = 0;
        unsigned counter_period = 0;
    };

    /// The checks that come before reading a frame's header byte; refuses it if they fail.
    bool require_segment(const Frame& frame, std::uint64_t tag);

    /// Refuses a frame whose header byte is invalid, and with it the message that it interrupts.
    void refuse_header(Byte address, const Frame& frame, std::uint64_t tag);

    void add(const Segment& segment, const Frame& frame, std::uint64_t tag);

    /// `message` is the address and the segments' bodies; `last` ended it.
    virtual void on_complete(Bytes& message, const Frame& last, std::uint64_t tag) = 0;

    /// Sends a message with its CRC, if its length is allowed.
    void send_message(ByteView message, std::uint64_t tag);

private:
    struct Sender {
        enum class State { idle, collecting, discarding };
        State state = State::idle;
        unsigned next_counter = 0;
        std::uint64_t first_tag = 0;
        Bytes message;
    };

    bool continues(Sender& sender, const Segment& segment, std::uint64_t tag);
    void abandon(Sender& sender);

    std::array<Sender, 256> senders_;
};

}  // namespace canfdcom::modbus
