#pragma once

#include <string>

#include "logs/pcap/packet_reader.hpp"
#include "logs/readers/log_entry.hpp"

namespace canfdcom::pcap {

/// Reads SocketCAN's frames, under their own link type or after a cooked header.
class SocketCanPackets {
public:
    /// Null if the packet is of another kind. The entry is valid as long as the packet.
    const LogEntry* read(const Packet& packet);

private:
    LogEntry entry_;
    std::string bus_;
};

}  // namespace canfdcom::pcap
