#include "capture/packets/ip_packet.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "logs/pcap/cooked_header.hpp"

namespace canfdcom {
namespace {

using pcap::LinkType;
using pcap::network_order;

constexpr Byte tcp_protocol = 6;
constexpr Byte udp_protocol = 17;

/// What follows an IP header.
struct Payload {
    Byte protocol = 0;
    ByteView bytes;
    std::size_t length = 0;  // captured or not
};

/// Goes past any VLAN tags. Empty, unless IP follows.
ByteView ip_after_type(std::uint32_t type, ByteView bytes) {
    while ((type == 0x8100 || type == 0x88A8 || type == 0x9100) && bytes.size() >= 4) {
        type = network_order.load(bytes, 2, 2);
        bytes = bytes.subspan(4);
    }
    return type == 0x0800 || type == 0x86DD ? bytes : ByteView{};
}

ByteView ip_in(const pcap::Packet& packet) {
    const ByteView bytes = packet.bytes;
    switch (packet.link) {
        case LinkType::ethernet:
            if (bytes.size() < 14) return {};
            return ip_after_type(network_order.load(bytes, 12, 2), bytes.subspan(14));
        case LinkType::null:
        case LinkType::loop: return bytes.subspan(std::min<std::size_t>(4, bytes.size()));
        case LinkType::raw:
        case LinkType::old_raw:
        case LinkType::ipv4:
        case LinkType::ipv6: return bytes;
        default: break;
    }
    const auto cooked = pcap::parse_cooked_header(packet);
    return cooked ? ip_after_type(cooked->protocol, cooked->payload) : ByteView{};
}

/// `stated` is zero in a packet that the network card is to cut into segments. What lies beyond
/// it is Ethernet's padding.
std::optional<Payload> payload_of(ByteView ip, std::size_t missing, std::size_t header_size,
                                  std::size_t stated, Byte protocol) {
    const std::size_t length = stated == 0 ? ip.size() + missing : stated;
    if (header_size > std::min(ip.size(), length)) return std::nullopt;
    return Payload{protocol, ip.first(std::min(ip.size(), length)).subspan(header_size),
                   length - header_size};
}

std::optional<Payload> parse_ipv4(ByteView ip, std::size_t missing, Segment& segment) {
    constexpr std::size_t least_header_size = 20;
    const std::size_t header_size = std::size_t{4} * (ip[0] & 0x0FU);
    if (ip.size() < least_header_size || header_size < least_header_size) return std::nullopt;
    const bool is_later_fragment = (network_order.load(ip, 6, 2) & 0x1FFF) != 0;
    if (is_later_fragment) return std::nullopt;
    segment.from.address[0] = network_order.load(ip, 12, 4);
    segment.to.address[0] = network_order.load(ip, 16, 4);
    return payload_of(ip, missing, header_size, network_order.load(ip, 2, 2), ip[9]);
}

std::optional<Payload> parse_ipv6(ByteView ip, std::size_t missing, Segment& segment) {
    constexpr std::size_t fixed_size = 40;
    constexpr Byte fragment = 44;
    if (ip.size() < fixed_size) return std::nullopt;
    segment.from.is_version_6 = segment.to.is_version_6 = true;
    for (std::size_t i = 0; i < 4; ++i) {
        segment.from.address[i] = network_order.load(ip, 8 + 4 * i, 4);
        segment.to.address[i] = network_order.load(ip, 24 + 4 * i, 4);
    }
    Byte next = ip[6];
    std::size_t at = fixed_size;
    // Hop-by-hop options, routing and destination options state their length.
    while ((next == 0 || next == 43 || next == 60 || next == fragment) && at + 8 <= ip.size()) {
        if (next == fragment && network_order.load(ip, at + 2, 2) >> 3 != 0) return std::nullopt;
        const std::size_t size = next == fragment ? 8 : 8 + std::size_t{8} * ip[at + 1];
        next = ip[at];
        at += size;
    }
    const std::size_t stated = network_order.load(ip, 4, 2);
    return payload_of(ip, missing, at, stated == 0 ? 0 : fixed_size + stated, next);
}

/// Returns the size of the header, or zero.
std::size_t parse_tcp(ByteView bytes, Segment& segment) {
    constexpr std::size_t least_header_size = 20;
    if (bytes.size() < 14) return 0;
    const unsigned flags = bytes[13];
    segment.is_tcp = true;
    segment.closes = (flags & 0x01) != 0;
    segment.opens = (flags & 0x02) != 0;
    segment.resets = (flags & 0x04) != 0;
    segment.sequence = network_order.load(bytes, 4, 4);
    if ((flags & 0x10) != 0) segment.acknowledged = network_order.load(bytes, 8, 4);
    const std::size_t header_size = std::size_t{4} * (bytes[12] >> 4U);
    return header_size < least_header_size ? 0 : header_size;
}

}  // namespace

std::string IpEndpoint::host() const {
    if (!is_version_6) {
        const std::uint32_t word = address[0];
        return fmt::format("{}.{}.{}.{}", word >> 24, word >> 16 & 0xFF, word >> 8 & 0xFF,
                           word & 0xFF);
    }
    std::string text = ":";
    for (const std::uint32_t word : address)
        text += fmt::format("{:x}:{:x}:", word >> 16, word & 0xFFFF);
    // The longest run of zeros is left out.
    for (std::string zeros = ":0:0:0:0:0:0:0:0:"; zeros.size() > 3; zeros.erase(0, 2)) {
        if (const std::size_t at = text.find(zeros); at != std::string::npos) {
            text.replace(at, zeros.size(), "::");
            break;
        }
    }
    if (!text.ends_with("::")) text.pop_back();
    return text.starts_with("::") ? text : text.substr(1);
}

std::string IpEndpoint::name() const {
    return is_version_6 ? fmt::format("[{}]:{}", host(), port) : fmt::format("{}:{}", host(), port);
}

std::optional<Segment> parse_segment(const pcap::Packet& packet) {
    constexpr std::size_t udp_header_size = 8;
    const ByteView ip = ip_in(packet);
    if (ip.empty()) return std::nullopt;
    Segment segment;
    std::optional<Payload> payload;
    if (ip[0] >> 4 == 4) payload = parse_ipv4(ip, packet.missing, segment);
    if (ip[0] >> 4 == 6) payload = parse_ipv6(ip, packet.missing, segment);
    if (!payload || payload->bytes.size() < udp_header_size) return std::nullopt;

    const ByteView bytes = payload->bytes;
    std::size_t header_size = 0;
    std::size_t length = payload->length;
    if (payload->protocol == tcp_protocol) {
        header_size = parse_tcp(bytes, segment);
    } else if (payload->protocol == udp_protocol) {
        header_size = udp_header_size;
        // This counts later fragments too, so a fragmented datagram is reported as cut short.
        length = network_order.load(bytes, 4, 2);
    }
    if (header_size == 0 || header_size > length) return std::nullopt;
    segment.from.port = network_order.load(bytes, 0, 2);
    segment.to.port = network_order.load(bytes, 2, 2);
    segment.length = length - header_size;
    segment.data = bytes.subspan(std::min(header_size, bytes.size()));
    segment.data = segment.data.first(std::min(segment.data.size(), segment.length));
    return segment;
}

}  // namespace canfdcom
