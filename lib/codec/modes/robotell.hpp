#pragma once

#include <optional>

#include "can/frame.hpp"

// robotell: AA AA, 16 bytes, their sum, 55 55. Between the marks, A5 goes before each AA, 55 and
// A5. A record on the settings channel is a packet.

namespace canfdcom::robotell {

enum SettingId : std::uint32_t {
    retransmit_id = 0x01FFFEA0,
    bitrate_id = 0x01FFFED0,
    serial_number_id = 0x01FFFFF0,  // the next ID has the second half
};

/// A setting travels as an extended frame: a data frame writes it, and a remote frame reads it.
Bytes make_packet(const Frame& setting);

/// Nothing unless `record` is a whole packet. The frame has all eight data bytes, whatever its
/// length and type say.
std::optional<Frame> read_packet(ByteView record);

}  // namespace canfdcom::robotell
