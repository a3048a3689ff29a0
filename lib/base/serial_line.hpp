#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "base/time.hpp"

namespace canfdcom {

enum class Parity { none, odd, even };
inline constexpr std::array<std::string_view, 3> parity_names = {"none", "odd", "even"};

/// What carries the bytes of a port.
enum class Medium {
    pseudo_terminal,  // takes no time
    network,          // has a serial line at its far end
    uart,
};

struct SerialLine {
    std::uint32_t baud = 115200;
    unsigned data_bits = 8;
    Parity parity = Parity::none;
    unsigned stop_bits = 1;

    constexpr unsigned character_bits() const {
        return 1 + data_bits + (parity == Parity::none ? 0 : 1) + stop_bits;
    }

    /// How long `characters` take on the wire.
    constexpr Duration time_of(double characters) const {
        return Duration{static_cast<std::int64_t>(characters * character_bits() * 1e9 / baud)};
    }

    /// `8N1`
    std::string format() const {
        return std::to_string(data_bits) + "NOE"[static_cast<int>(parity)] +
               std::to_string(stop_bits);
    }

    bool operator==(const SerialLine&) const = default;
};

/// `115200 8N1`
inline std::string to_string(const SerialLine& line) {
    return std::to_string(line.baud) + " " + line.format();
}

}  // namespace canfdcom
