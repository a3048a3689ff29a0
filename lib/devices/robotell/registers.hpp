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
    std::uint32_t value_in(const Frame& answer) const;
};

extern const std::array<Register, 2> registers;

Bytes read_request(std::uint32_t id, Byte size);

/// Tells an answer from the echo of a request to read, which looks like the value zero.
class EchoFilter {
public:
    /// The setting in the packet, if that is an answer about `id`. The bit rate must be read first.
    std::optional<Frame> answer_in(ByteView packet, std::uint32_t id);

private:
    bool line_echoes_ = false;
    bool answers_are_remote_ = false;  // no source says which type of frame an answer has
};

}  // namespace canfdcom::robotell
