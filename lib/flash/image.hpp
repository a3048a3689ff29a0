#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace canfdcom::flash {

/// An image is held whole, so that what is sent is what was checked.
inline constexpr std::size_t mebibyte = std::size_t{1} << 20;
inline constexpr std::size_t largest_image = 8 * mebibyte;

struct Image {
    Bytes bytes;

    // Known only from Intel HEX.
    std::optional<std::uint32_t> address{};
    std::size_t gap_bytes = 0;
};

/// Returns the next block of a file, which is empty at its end.
using ReadBlock = std::function<ByteView()>;

/// Reads a raw binary, or converts Intel HEX with its gaps set to `gap_fill`. Throws a UsageError
/// for a file that is empty, too large, corrupt, or of a kind that no bootloader could run.
Image read_image(const std::string& name, const ReadBlock& read, Byte gap_fill);

/// The CRC-32 of zlib and U-Boot.
std::uint32_t crc32_of(ByteView bytes);

}  // namespace canfdcom::flash
