#pragma once

#include <cstddef>
#include <cstdint>

// The numbers of the pcapng format.

namespace canfdcom::pcap {

enum Block : std::uint32_t {
    interface_block = 1,
    old_packet_block = 2,
    simple_packet_block = 3,
    packet_block = 6,
    section_block = 0x0A0D0D0A,
};

enum Option : std::uint32_t {
    name_option = 2,   // of an interface
    flags_option = 2,  // of a packet
    resolution_option = 9,
    offset_option = 14,
};

/// The lowest two bits of a packet's flags.
enum PacketDirection : std::uint32_t { inbound = 1, outbound = 2 };

constexpr std::size_t padded(std::size_t size) {
    return (size + 3) / 4 * 4;
}

}  // namespace canfdcom::pcap
