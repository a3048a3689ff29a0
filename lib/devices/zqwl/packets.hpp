#pragma once

#include <algorithm>
#include <array>

#include "base/bytes.hpp"

// A settings packet is 49 3B, a function, 57 for "write", 16 bytes, and 45 2E.

namespace canfdcom::zqwl {

// The index of a rate is its code: the high half of the byte, and the low half for the data phase.
inline constexpr auto bitrates =
    std::to_array<std::uint32_t>({1'000'000, 800'000, 500'000, 400'000, 250'000, 200'000, 125'000,
                                  100'000, 50'000, 40'000, 25'000, 20'000, 15'000, 10'000, 5000});
inline constexpr auto data_bitrates =
    std::to_array<std::uint32_t>({5'000'000, 4'000'000, 2'000'000, 1'000'000, 800'000, 500'000,
                                  400'000, 250'000, 200'000, 125'000, 100'000});

enum class Function : Byte { set_rates = 0x42, open_channels = 0x44 };

inline constexpr Byte write = 0x57;
inline constexpr std::size_t body_at = 4;
inline constexpr std::size_t rate_code_at = body_at + 2;  // after the channel and a zero

inline Bytes make_packet(Function function, std::array<Byte, 16> body) {
    Bytes packet(body_at + body.size() + 2);
    std::ranges::copy(std::array<Byte, body_at>{0x49, 0x3B, static_cast<Byte>(function), write},
                      packet.begin());
    std::ranges::copy(std::array<Byte, 2>{0x45, 0x2E},
                      std::ranges::copy(body, packet.begin() + body_at).out);
    return packet;
}

inline bool writes(ByteView packet, Function function) {
    return packet[0] == 0x49 && packet[2] == static_cast<Byte>(function) && packet[3] == write;
}

/// An adapter whose channel is open sends one each second.
inline bool is_heartbeat(ByteView packet) {
    return packet[0] == 0x5A;
}

}  // namespace canfdcom::zqwl
