#pragma once

#include <cstdint>

#include "base/bytes.hpp"

namespace canfdcom {

/// The most that the transport protocol carries: 255 packets of seven bytes.
inline constexpr std::size_t longest_j1939_message = 1785;

/// The parts of an extended ID, as J1939-21 divides it.
struct J1939Id {
    static constexpr Byte everyone = 0xFF;
    static constexpr Byte no_address = 0xFE;  // which databases write for any

    std::uint32_t pgn = 0;
    Byte source = no_address;
    Byte destination = everyone;

    static constexpr J1939Id of(std::uint32_t id) {
        const std::uint32_t group = id >> 8 & 0x3FFFF;
        const bool is_addressed = (group >> 8 & 0xFF) < 0xF0;
        return {is_addressed ? group & 0x3FF00 : group, static_cast<Byte>(id),
                is_addressed ? static_cast<Byte>(group) : everyone};
    }

    /// Whether each manufacturer gives this PGN its own layout.
    constexpr bool is_proprietary() const {
        const std::uint32_t format = pgn >> 8 & 0xFF;
        return format == 0xEF || format == 0xFF;
    }
};

}  // namespace canfdcom
