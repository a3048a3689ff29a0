#pragma once

#include <array>
#include <string_view>

#include "base/bytes.hpp"

// The blocks of XMODEM and its descendants: a start byte, the block's number and its complement,
// 128 or 1024 bytes, and a check of those. YMODEM puts a block 0 with name and size first.

namespace canfdcom::flash {

enum class Protocol { ymodem, xmodem, xmodem_1k };
inline constexpr std::array<std::string_view, 3> protocol_names = {"ymodem", "xmodem", "xmodem-1k"};

constexpr std::string_view name_of(Protocol protocol) {
    return protocol_names[static_cast<std::size_t>(protocol)];
}

/// The receiver chooses it, by asking with NAK or with `C`.
enum class Check { sum, crc };

namespace control {
inline constexpr Byte short_block = 0x01;  // SOH
inline constexpr Byte long_block = 0x02;   // STX
inline constexpr Byte end_of_file = 0x04;  // EOT
inline constexpr Byte ack = 0x06;
inline constexpr Byte nak = 0x15;
inline constexpr Byte cancel = 0x18;  // CAN; only two in a row count
inline constexpr Byte padding = 0x1A;
inline constexpr Byte crc_request = 'C';
}  // namespace control

inline constexpr std::size_t block_lead_size = 3;  // the start byte, the number and its complement
inline constexpr std::size_t short_block_size = 128;
inline constexpr std::size_t long_block_size = 1024;

/// How many of the `remaining` bytes the next block takes.
std::size_t next_block_size(Protocol protocol, Check check, std::size_t remaining);

/// Blocks count from 1, and their numbers wrap from 255 to 0.
Bytes data_block(std::size_t number, ByteView data, Check check);

/// YMODEM's block 0 for a file.
Bytes header_block(std::string_view name, std::size_t size, Check check);

/// YMODEM's block 0 that says that no more files follow.
Bytes closing_block(Check check);

}  // namespace canfdcom::flash
