#pragma once

#include "codec/buffered_decoder.hpp"

namespace canfdcom::modbus {

/// Finds Modbus RTU messages in a stream by length and CRC, taking gaps as hints.
class MessageFinder : public BufferedDecoder {
public:
    /// Gives the size of the packet that some bytes start with, or 0.
    using PacketSize = std::size_t (*)(ByteView);

    MessageFinder(const Conversion& conversion, DecoderSink& sink, PacketSize packet_size = nullptr)
        : BufferedDecoder(sink),
          packet_size_(packet_size),
          longest_(conversion.longest_serial_frame) {}

protected:
    /// Its CRC holds, and the device's limit too.
    virtual void on_message(const Record& message) = 0;

private:
    /// Some bytes, and whether a message may end at their end although no other follows it.
    struct Window {
        ByteView bytes;
        bool ends;
    };

    void scan(std::optional<Pause> pause) final;
    void take_line_if_message();

    /// Decides the first `size` pending bytes; what holds no message at their end stays pending
    /// unless `final`.
    void settle(std::size_t size, bool final);
    void take_messages_that_follow_each_other();

    std::size_t message_length(const Window& window, bool must_be_followed) const;
    std::size_t standard_length(const Window& window, bool must_be_followed) const;
    std::size_t other_length(const Window& window) const;
    bool is_followed(const Window& window, std::size_t length) const;
    bool starts_standard_message(ByteView bytes) const;
    std::size_t packet_length(ByteView bytes) const;

    void accept(std::size_t length);
    void reject(std::size_t size, bool at_end);

    PacketSize packet_size_;
    std::size_t longest_;
    std::uint64_t line_start_ = 0;
};

}  // namespace canfdcom::modbus
