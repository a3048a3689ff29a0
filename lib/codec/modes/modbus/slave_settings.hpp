#pragma once

#include <optional>
#include <vector>

#include "base/time.hpp"
#include "can/frame.hpp"

namespace canfdcom {

/// Which registers of modbus-slave stand for which frames.
struct SlaveSettings {
    static constexpr std::size_t most_entries = 32;

    struct Heartbeat {
        Frame frame;
        Duration interval{};
    };
    struct SendEntry {
        std::uint16_t first_register = 0;
        Frame frame;  // without data
    };
    struct ReceiveEntry {
        std::uint16_t first_register = 0;
        std::uint32_t id = 0;
    };

    Byte address = 1;
    std::optional<Heartbeat> heartbeat;
    std::vector<SendEntry> send;
    std::vector<ReceiveEntry> receive;
};

}  // namespace canfdcom
