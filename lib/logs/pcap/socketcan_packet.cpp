#include "logs/pcap/socketcan_packet.hpp"

#include "can/socketcan.hpp"
#include "logs/pcap/cooked_header.hpp"
#include "logs/readers/fields.hpp"

namespace canfdcom::pcap {
namespace {

using namespace socketcan;

constexpr std::uint32_t classic_protocol = 0x0C;
constexpr std::uint32_t xl_protocol = 0x0E;

constexpr unsigned xl_flag = 0x80;

logs::Reason read_frame(ByteView bytes, std::size_t missing, ByteOrder order, LogEntry& entry) {
    constexpr logs::Reason cut_short = "the packet was cut short";
    if (bytes.size() < header_size) return cut_short;
    if ((bytes[4] & xl_flag) != 0) return logs::can_xl;
    const std::uint32_t word = order.load(bytes, 0, 4);
    if ((word & error_flag) != 0) entry.kind = LogEntry::Kind::error_frame;

    // Old kernels leave any value in the flags of a classic frame, and set no FD flag.
    const unsigned flags = bytes[5];
    const bool has_sound_flags = flags < 2 * fd_flag && bytes[6] == 0 && bytes[7] == 0;
    Frame& frame = entry.frame;
    frame.fd = bytes.size() + missing > header_size + max_classic_length ||
               (has_sound_flags && (flags & fd_flag) != 0);
    frame.brs = frame.fd && (flags & brs_flag) != 0;
    frame.esi = frame.fd && (flags & esi_flag) != 0;
    frame.remote = (word & remote_flag) != 0;
    logs::Reason flaw = logs::set_id(frame, word & max_extended_id, (word & extended_flag) != 0);
    if (flaw.empty()) flaw = logs::set_length(frame, bytes[4]);
    if (!flaw.empty() || frame.remote) return flaw;
    if (bytes.size() < header_size + frame.length) return cut_short;
    frame.set_payload(bytes.subspan(header_size, frame.length));
    return {};
}

}  // namespace

const LogEntry* SocketCanPackets::read(const Packet& packet) {
    const std::optional<CookedHeader> cooked = parse_cooked_header(packet);
    if (cooked ? cooked->protocol < classic_protocol || cooked->protocol > xl_protocol
               : packet.link != LinkType::socketcan)
        return nullptr;
    entry_.clear();
    entry_.time = packet.passage.time;
    entry_.direction = packet.passage.direction;
    entry_.bus = packet.interface;
    if (cooked) {
        entry_.direction = cooked->is_outgoing ? Direction::sent : Direction::received;
        if (cooked->interface_index != 0)
            entry_.bus = bus_ = std::to_string(cooked->interface_index);
    }
    // After a cooked header the ID is as the kernel had it.
    const logs::Reason flaw = read_frame(cooked ? cooked->payload : packet.bytes, packet.missing,
                                         cooked ? packet.order : network_order, entry_);
    if (entry_.kind != LogEntry::Kind::error_frame) entry_.conclude(flaw);
    return &entry_;
}

}  // namespace canfdcom::pcap
