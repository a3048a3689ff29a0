#pragma once

#include <optional>

#include "logs/pcap/packet_reader.hpp"

namespace canfdcom {

/// A transfer is captured twice: when the host submits it, and when it completes.
struct UsbTransfer {
    enum class Type { control, bulk, other };

    Type type = Type::other;
    bool is_completion = false;
    bool has_failed = false;
    std::uint32_t bus = 0;
    std::uint32_t device = 0;
    std::uint32_t endpoint = 0;  // with its direction in the top bit
    std::size_t length = 0;      // of the data, captured or not
    ByteView data;

    bool is_to_host() const { return (endpoint & 0x80) != 0; }
};

/// Reads the header of USBPcap or of Linux's usbmon. Nothing, if the packet has neither.
std::optional<UsbTransfer> parse_usb_transfer(const pcap::Packet& packet);

}  // namespace canfdcom
