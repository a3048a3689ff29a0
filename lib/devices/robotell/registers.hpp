#pragma once

#include "codec/modes/robotell.hpp"
#include "provision/reports.hpp"

// The adapter's settings. It keeps them in flash, so only a value that differs is written.

namespace canfdcom::robotell {

struct Register {
    std::string_view key;
    std::uint32_t id;
    Byte size;

    /// The value for these settings, if they ask for one.
    std::optional<std::uint32_t> (*wanted)(const Settings&);
    Fact (*fact)(std::uint32_t value);

    Bytes read_request() const;
    Bytes write_request(std::uint32_t value) const;

    /// The value in a packet about this register; nothing for any other record.
    std::optional<std::uint32_t> value_in(ByteView packet) const;
};

extern const std::array<Register, 2> registers;

Bytes read_request(std::uint32_t id, Byte size);

}  // namespace canfdcom::robotell
