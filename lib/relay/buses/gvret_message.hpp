#pragma once

#include <array>
#include <optional>

#include "can/frame.hpp"
#include "codec/flaw.hpp"

// GVRET's binary messages: F1, a command, and a body whose length the command fixes. Numbers are
// little-endian.

namespace canfdcom::gvret {

/// Sent by itself, it turns an adapter from text to binary.
inline constexpr Byte binary_mode = 0xE7;
inline constexpr Byte start = 0xF1;

enum class Command : Byte {
    frame = 0x00,
    time = 0x01,
    set_buses = 0x05,
    bus_settings = 0x06,
    device_info = 0x07,
    keep_alive = 0x09,
    bus_count = 0x0C,
    extra_bus_settings = 0x0D,
    set_extra_buses = 0x0E,
};

/// Cuts a client's bytes into messages, and ignores the bytes between them.
class MessageReader {
public:
    /// Returns the message that this byte completes, valid until the next call, or else nothing.
    ByteView take(Byte byte);

    bool is_inside_message() const { return size_ > 0; }

private:
    std::size_t full_size() const;

    std::array<Byte, 9 + 255> message_{};
    std::size_t size_ = 0;
};

/// `message` is one to transmit a frame.
std::optional<Flaw> read_frame(ByteView message, Frame& frame);

inline constexpr std::size_t longest_report = 12 + max_classic_length;

/// Writes the message for a received frame, which must be a classic data frame.
ByteView report_frame(const Frame& frame, std::uint32_t microseconds,
                      std::array<Byte, longest_report>& buffer);

/// What a client asks of the first bus.
struct BusRequest {
    std::uint32_t bitrate = 0;  // 0 for no change
    bool has_flags = false;
    bool is_enabled = false;
    bool listens_only = false;
};

BusRequest read_bus_request(ByteView message);

}  // namespace canfdcom::gvret
