#pragma once

#include "relay/buses/gvret_message.hpp"

// What a host and an adapter say about the buses. An answer has the code of its command.

namespace canfdcom::gvret {

inline Bytes make_packet(Command command, ByteView body = {}) {
    Bytes packet(2 + body.size(), start);
    packet[1] = static_cast<Byte>(command);
    std::copy(body.begin(), body.end(), packet.begin() + 2);
    return packet;
}

inline bool has_command(ByteView packet, Command command) {
    return packet.size() >= 2 && packet[1] == static_cast<Byte>(command);
}

/// The settings of one bus. Both commands about them have two buses.
struct BusSettings {
    bool is_enabled = false;
    bool is_listen_only = false;
    std::uint32_t bitrate = 0;

    bool operator==(const BusSettings&) const = default;
};

/// From the answer to bus_settings.
inline BusSettings read_answer(ByteView answer, std::size_t bus) {
    const ByteView bytes = answer.subspan(2 + 5 * bus, 5);
    return {(bytes[0] & 0x01) != 0, (bytes[0] & 0x10) != 0, load_little_endian(bytes.subspan(1))};
}

/// The second bus is off.
inline Bytes make_answer(const BusSettings& bus) {
    std::array<Byte, 10> body{
        static_cast<Byte>((bus.is_enabled ? 0x01 : 0) | (bus.is_listen_only ? 0x10 : 0))};
    store_little_endian(std::span{body}.subspan<1, 4>(), bus.bitrate);
    return make_packet(Command::bus_settings, body);
}

// The bits of a bus's word in set_buses.
inline constexpr std::uint32_t has_flags = 1U << 31;
inline constexpr std::uint32_t enabled_bit = 1U << 30;
inline constexpr std::uint32_t listen_only_bit = 1U << 29;
inline constexpr std::uint32_t bitrate_bits = 0xFFFFF;

inline Bytes make_setting(const BusSettings& first, const BusSettings& second) {
    const auto word_of = [](const BusSettings& bus) {
        if (!bus.is_enabled && bus.bitrate == 0) return 0U;
        return has_flags | (bus.is_enabled ? enabled_bit : 0) |
               (bus.is_listen_only ? listen_only_bit : 0) | (bus.bitrate & bitrate_bits);
    };
    std::array<Byte, 9> body{};
    store_little_endian(std::span{body}.first<4>(), word_of(first));
    store_little_endian(std::span{body}.subspan<4, 4>(), word_of(second));
    return make_packet(Command::set_buses, body);
}

/// The first bus of set_buses.
inline BusSettings read_setting(ByteView command) {
    const std::uint32_t word = load_little_endian(command.subspan<2, 4>());
    if ((word & has_flags) == 0) return {word != 0, false, word & bitrate_bits};
    return {(word & enabled_bit) != 0, (word & listen_only_bit) != 0, word & bitrate_bits};
}

}  // namespace canfdcom::gvret
