#include "codec/modes/head_tail_packet.hpp"

#include <numeric>

#include "codec/field_list.hpp"

namespace canfdcom::head_tail {
namespace {

constexpr std::size_t command_at = 2;
constexpr std::size_t length_at = 3;  // or the status
constexpr std::size_t block_at = 4;

Byte xor_of(ByteView bytes) {
    return static_cast<Byte>(std::accumulate(bytes.begin(), bytes.end(), 0, std::bit_xor{}));
}

Bytes assemble(Command command, Byte length_or_status, ByteView block) {
    Bytes packet;
    packet.reserve(block_at + block.size() + 1);
    append(packet, std::array{packet_start[0], packet_start[1], static_cast<Byte>(command),
                              length_or_status});
    append(packet, block);
    packet.push_back(xor_of(packet));
    return packet;
}

/// Without the checksum.
std::size_t size_of(ByteView packet) {
    return block_at + (packet[length_at] == block_size ? block_size : 0);
}

}  // namespace

Bytes make_packet(Command command, ByteView block) {
    return assemble(command, static_cast<Byte>(block.size()), block);
}

Bytes make_status(Command command, Status status) {
    return assemble(command, static_cast<Byte>(status), {});
}

Probe probe_packet(ByteView bytes) {
    if (bytes.size() < block_at) return Probe::partial();
    if (command_of(bytes) != Command::write && command_of(bytes) != Command::read)
        return Probe::invalid({"the command of this packet is unknown", command_at});
    if (bytes[length_at] != 0 && bytes[length_at] != block_size && !status_in(bytes))
        return Probe::invalid({"the length or status of this packet is invalid", length_at});
    const std::size_t size = size_of(bytes);
    if (bytes.size() <= size) return Probe::partial();
    if (xor_of(bytes.first(size)) != bytes[size]) return Probe::invalid(wrong_checksum(size));
    return Probe::packet(size + 1);
}

Fields explain_packet(ByteView bytes) {
    FieldList fields(bytes);
    fields.add(packet_start.size(), "packet start");
    const Probe probe = probe_packet(bytes);
    if (!probe.is_record() && probe.flaw.kind != FaultKind::bad_checksum) return fields.take();
    fields.add(1, command_of(bytes) == Command::write ? "write the settings" : "read the settings");
    const std::optional<Status> status = status_in(bytes);
    fields.add(1, !status ? "length" : status == Status::done ? "done" : "refused");
    fields.add(size_of(bytes) - block_at, "settings");
    fields.add_expected("checksum", xor_of(bytes.first(size_of(bytes))));
    return fields.take();
}

Command command_of(ByteView packet) {
    return static_cast<Command>(packet[command_at]);
}

std::optional<Status> status_in(ByteView packet) {
    const auto status = static_cast<Status>(packet[length_at]);
    return status == Status::done || status == Status::refused ? std::optional{status}
                                                               : std::nullopt;
}

ByteView block_in(ByteView packet) {
    return packet.subspan(block_at, size_of(packet) - block_at);
}

}  // namespace canfdcom::head_tail
