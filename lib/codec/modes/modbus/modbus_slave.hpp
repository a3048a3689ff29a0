#pragma once

#include <memory>

#include "codec/codec.hpp"
#include "codec/modes/modbus/slave_settings.hpp"

namespace canfdcom {

/// modbus-slave: a Modbus server whose registers are CAN frames.
class ModbusSlave {
public:
    struct Outcome {
        ByteView reply;                          // empty for none; valid until the next request
        std::optional<Frame> frame;              // that a write sends
        std::optional<std::uint32_t> polled_id;  // whose last frame a read returns
        bool is_unmapped = false;
    };

    /// Passes each message whose CRC holds to DecoderSink::on_packet.
    static std::unique_ptr<Decoder> make_decoder(const Conversion& conversion, DecoderSink& sink);

    explicit ModbusSlave(SlaveSettings settings);

    /// `request` is a whole message with a valid CRC.
    Outcome serve(ByteView request);

    /// Returns whether any register holds frames of this ID.
    bool store(const Frame& frame);

private:
    enum class Exception : Byte { none, function, address, value };
    using Registers = std::array<Byte, max_classic_length>;

    Exception read_registers(ByteView data, Outcome& outcome);
    Exception write_register(ByteView data, Outcome& outcome);
    Exception write_registers(ByteView data, Outcome& outcome);
    Exception send(ByteView data, ByteView values, Outcome& outcome);

    SlaveSettings settings_;
    std::vector<Registers> received_;  // one for each receive entry
    Bytes reply_;
};

}  // namespace canfdcom
