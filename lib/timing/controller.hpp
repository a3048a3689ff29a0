#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace canfdcom {

enum class Controller { sja1000, can_fd };

/// The tables of a device's manual.
struct TimingTables {
    std::vector<std::uint32_t> (*preset_bitrates)();                // slowest first
    std::optional<std::uint16_t> (*preset)(std::uint32_t bitrate);  // BTR0 and BTR1
    std::optional<unsigned> (*bus_length)(std::uint32_t bitrate);   // in metres
};

}  // namespace canfdcom
