#pragma once

#include <string>

#include "codec/conversion.hpp"

// The byte that gives a frame's type and length in the fixed and transparent modes.

namespace canfdcom {

namespace info_bit {
inline constexpr Byte extended = 0x80;
inline constexpr Byte remote = 0x40;
inline constexpr Byte fd = 0x20;
inline constexpr Byte self_receive = 0x20;  // instead of fd, in some dialects
inline constexpr Byte brs = 0x10;
inline constexpr Byte dlc = 0x0F;
}  // namespace info_bit

/// How much a valid info byte and a valid extended ID prove.
inline constexpr int bits_of_info_and_extended_id = 7;

constexpr Byte info_byte(const Frame& frame) {
    return static_cast<Byte>((frame.extended ? info_bit::extended : 0) |
                             (frame.remote ? info_bit::remote : 0) | (frame.fd ? info_bit::fd : 0) |
                             (frame.brs ? info_bit::brs : 0) | dlc_within(frame.length));
}

/// Sets the frame's type and length. Returns why the byte is invalid, or nothing.
constexpr std::string_view read_info_byte(Byte info, Dialect dialect, Frame& frame) {
    constexpr Byte fd_bits = info_bit::fd | info_bit::brs;
    if (dialect.has_self_receive()) info &= static_cast<Byte>(~fd_bits);
    frame.extended = (info & info_bit::extended) != 0;
    frame.remote = (info & info_bit::remote) != 0;
    frame.fd = (info & info_bit::fd) != 0;
    frame.brs = (info & info_bit::brs) != 0;
    frame.length = length_of_dlc[info & info_bit::dlc];
    if (!dialect.has_fd() && (info & fd_bits) != 0) {
        return "bits 5 and 4 of the info byte must be 0 on this device";
    }
    if (frame.fd) return frame.remote ? "the info byte says both remote and FD" : "";
    if (frame.brs) return "the info byte says BRS without FD";
    if (frame.length > max_classic_length)
        return "the info byte gives a classic frame more than 8 bytes";
    return {};
}

/// `info: extended, data, FD, BRS, 12 bytes`
std::string explain_info_byte(Byte info, Dialect dialect);

}  // namespace canfdcom
