#include "capture/packets/usb_transfer.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

UsbTransfer::Type type_of(Byte code) {
    if (code == 2) return UsbTransfer::Type::control;
    return code == 3 ? UsbTransfer::Type::bulk : UsbTransfer::Type::other;
}

/// Always little-endian.
std::optional<UsbTransfer> parse_usbpcap(ByteView bytes) {
    constexpr std::size_t least_header_size = 27;
    constexpr pcap::ByteOrder order;
    if (bytes.size() < least_header_size) return std::nullopt;
    const std::size_t header_size = order.load(bytes, 0, 2);
    if (header_size < least_header_size || header_size > bytes.size()) return std::nullopt;
    return UsbTransfer{.type = type_of(bytes[22]),
                       .is_completion = (bytes[16] & 1) != 0,
                       .has_failed = (order.load(bytes, 10, 4) & 0x80000000) != 0,
                       .bus = order.load(bytes, 17, 2),
                       .device = order.load(bytes, 19, 2),
                       .endpoint = bytes[21],
                       .length = order.load(bytes, 23, 4),
                       .data = bytes.subspan(header_size)};
}

std::optional<UsbTransfer> parse_usbmon(const pcap::Packet& packet, std::size_t header_size) {
    const ByteView bytes = packet.bytes;
    if (bytes.size() < header_size) return std::nullopt;
    const bool is_submission = bytes[8] == 'S';
    return UsbTransfer{.type = type_of(bytes[9]),
                       .is_completion = !is_submission,
                       .has_failed = !is_submission && packet.order.load(bytes, 28, 4) != 0,
                       .bus = packet.order.load(bytes, 12, 2),
                       .device = bytes[11],
                       .endpoint = bytes[10],
                       .length = packet.order.load(bytes, 32, 4),
                       .data = bytes.subspan(header_size)};
}

}  // namespace

std::optional<UsbTransfer> parse_usb_transfer(const pcap::Packet& packet) {
    std::optional<UsbTransfer> transfer;
    if (packet.link == pcap::LinkType::usbpcap) transfer = parse_usbpcap(packet.bytes);
    if (packet.link == pcap::LinkType::usbmon) transfer = parse_usbmon(packet, 48);
    if (packet.link == pcap::LinkType::usbmon_mapped) transfer = parse_usbmon(packet, 64);
    if (transfer)
        transfer->data = transfer->data.first(std::min(transfer->data.size(), transfer->length));
    return transfer;
}

}  // namespace canfdcom
