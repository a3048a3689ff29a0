#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>

#include "logs/pcap/packet_reader.hpp"

namespace canfdcom {

struct IpEndpoint {
    std::array<std::uint32_t, 4> address{};  // an IPv4 address is the first word
    bool is_version_6 = false;
    std::uint32_t port = 0;

    auto operator<=>(const IpEndpoint&) const = default;

    /// `192.0.2.7` or `2001:db8::7`
    std::string host() const;

    /// `192.0.2.7:8881` or `[2001:db8::7]:8881`
    std::string name() const;
};

/// A TCP segment or a UDP datagram.
struct Segment {
    IpEndpoint from;
    IpEndpoint to;
    ByteView data;
    std::size_t length = 0;  // of the data, captured or not

    bool is_tcp = false;
    bool opens = false;   // SYN
    bool closes = false;  // FIN
    bool resets = false;
    std::uint32_t sequence = 0;
    std::optional<std::uint32_t> acknowledged;
};

/// Nothing, if the packet holds neither. Checksums are not checked: a network card that computes
/// them does so after the capture.
std::optional<Segment> parse_segment(const pcap::Packet& packet);

}  // namespace canfdcom
