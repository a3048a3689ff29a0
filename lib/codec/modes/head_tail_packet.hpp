#pragma once

#include "codec/record_scanner.hpp"

// The packets that set a CSM300 up: F7 F8, command, a length and data or else a status, and the XOR
// of all bytes before it. F8 is never the length of a frame, so any head can stand beside them.

namespace canfdcom::head_tail {

inline constexpr std::array<Byte, 2> packet_start = {0xF7, 0xF8};
inline constexpr std::size_t block_size = 60;

enum class Command : Byte { write = 0x01, read = 0x03 };
enum class Status : Byte { done = 0x13, refused = 0x07 };

/// `block` is empty, or has block_size bytes.
Bytes make_packet(Command command, ByteView block);
Bytes make_status(Command command, Status status);

/// Whether the bytes, of which there is at least one, agree with packet_start as far as they go.
inline bool may_start_packet(ByteView bytes) {
    return bytes[0] == packet_start[0] && (bytes.size() == 1 || bytes[1] == packet_start[1]);
}

/// For bytes of which may_start_packet() is true.
Probe probe_packet(ByteView bytes);
Fields explain_packet(ByteView bytes);

// These take a whole packet.

Command command_of(ByteView packet);
std::optional<Status> status_in(ByteView packet);

/// Empty if the packet has none.
ByteView block_in(ByteView packet);

}  // namespace canfdcom::head_tail
