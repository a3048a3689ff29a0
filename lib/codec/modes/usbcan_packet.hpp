#pragma once

#include "codec/record_scanner.hpp"

// The `AA 55` packets that a USB-CAN-A and its host exchange between frames, in either mode.

namespace canfdcom::usbcan {

inline constexpr Byte start = 0xAA;
inline constexpr Byte end = 0x55;
inline constexpr std::size_t packet_size = 20;
inline constexpr std::size_t most_listed_ids = 100;

enum class PacketType : Byte {
    frame = 0x01,  // a record of usbcan20
    settings_usbcan20 = 0x02,
    status = 0x04,
    serial_baud = 0x06,
    allow_list = 0x10,
    block_list = 0x11,
    settings_usbcan = 0x12,
};

/// Rate code 1 comes first.
inline constexpr std::array<std::uint32_t, 12> bitrates = {1'000'000, 800'000, 500'000, 400'000,
                                                           250'000,   200'000, 125'000, 100'000,
                                                           50'000,    20'000,  10'000,  5'000};

/// Baud code 0 comes first.
inline constexpr std::array<std::uint32_t, 6> bauds = {2'000'000, 1'228'800, 115'200,
                                                       38'400,    19'200,    9'600};

/// Adds the header, the padding and the checksum.
Bytes make_packet(PacketType type, ByteView body);

/// The sum that the last byte of a whole packet must equal.
inline Byte checksum_of(ByteView packet) {
    return byte_sum(packet.subspan(2, packet.size() - 3));
}

/// Probes bytes that start with `AA 55` for any packet but a frame.
Probe probe_packet(ByteView bytes);

Fields explain_packet(ByteView bytes);

}  // namespace canfdcom::usbcan
