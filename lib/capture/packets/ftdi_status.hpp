#pragma once

#include <algorithm>
#include <optional>

#include "base/bytes.hpp"

namespace canfdcom {

/// An FTDI chip starts every USB packet to the host with two bytes: the state of the modem lines,
/// and that of the UART. One transfer may hold many packets.
struct FtdiStatus {
    static constexpr std::uint32_t vendor = 0x0403;
    static constexpr std::size_t size = 2;

    static constexpr unsigned overrun = 0x02;
    static constexpr unsigned parity_or_framing_error = 0x0C;

    std::optional<bool> is_present;  // unknown until a descriptor or the transfers show it
    bool is_guessed = false;
    std::size_t packet_size = 0;  // from the endpoint's descriptor, if that was captured

    template <typename OnPacket>
    void for_each_packet(ByteView transfer, const OnPacket& on_packet) const {
        if (transfer.empty()) return;
        const bool is_high_speed = (transfer[0] & speed_bits) == 2;
        const std::size_t most = packet_size > size ? packet_size : is_high_speed ? 512 : 64;
        for (std::size_t at = 0; at < transfer.size(); at += most)
            on_packet(transfer.subspan(at, std::min(most, transfer.size() - at)));
    }

    static bool may_start(ByteView packet) {
        if (packet.size() < size) return false;
        const unsigned speed = packet[0] & speed_bits;
        return (speed == 1 || speed == 2) &&
               ((packet[1] & ~transmitter_empty) == 0 || shows_idle_transmitter(packet));
    }

    /// `01 00` also starts a fixed record, but nothing else repeats `01 60` or sends a pair alone.
    static bool surely_starts(ByteView packet) {
        return may_start(packet) && (packet.size() == size || packet[1] == transmitter_empty);
    }

private:
    static constexpr unsigned speed_bits = 0x0F;
    static constexpr unsigned transmitter_empty = 0x60;

    static bool shows_idle_transmitter(ByteView packet) {
        return (packet[1] & transmitter_empty) == transmitter_empty;
    }
};

}  // namespace canfdcom
