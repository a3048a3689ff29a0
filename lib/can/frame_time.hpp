#pragma once

#include <optional>

#include "base/time.hpp"
#include "can/frame.hpp"

namespace canfdcom {

struct FrameBits {
    unsigned nominal = 0;
    unsigned data = 0;  // at the data bit rate, so none without BRS
};

/// The fewest bits that a frame takes, with the intermission after it. Stuff bits that depend on
/// its content add up to a fifth.
constexpr FrameBits bits_on_bus(const Frame& frame) {
    constexpr unsigned trailer = 2 + 7 + 3;  // acknowledge, end of frame, intermission
    const unsigned payload = frame.remote ? 0 : 8U * frame.length;
    if (!frame.fd) {
        const unsigned header = frame.extended ? 39 : 19;
        return {header + payload + 15 + 1 + trailer, 0};  // the CRC and its delimiter
    }
    const unsigned header = frame.extended ? 36 : 17;
    const unsigned crc = frame.length <= 16 ? 17 + 6 : 21 + 7;  // with its fixed stuff bits
    const unsigned body = 1 + 4 + payload + 4 + crc + 1;  // from ESI, DLC; stuff count; delimiter
    return frame.brs ? FrameBits{header + trailer, body} : FrameBits{header + body + trailer, 0};
}

/// The least time from the start of this frame to the start of the next.
constexpr Duration time_on_bus(const Frame& frame, std::uint32_t bitrate,
                               std::optional<std::uint32_t> data_bitrate = {}) {
    const FrameBits bits = bits_on_bus(frame);
    return bits.nominal * Duration{1s} / bitrate +
           bits.data * Duration{1s} / data_bitrate.value_or(bitrate);
}

}  // namespace canfdcom
