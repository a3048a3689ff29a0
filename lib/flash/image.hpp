#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace canfdcom::flash {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;

struct ImageLimits {
    /// An image is held whole, so that what is sent is what was checked.
    std::size_t size = 8 * mebibyte;

    /// Data further apart belongs to different memories, which one binary cannot describe.
    std::size_t gap = mebibyte;
};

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
Image read_image(const std::string& name, const ReadBlock& read, Byte gap_fill,
                 const ImageLimits& limits = {});

/// Judged by the start alone.
bool is_text(ByteView bytes);

/// The CRC-32 of zlib and U-Boot.
std::uint32_t crc32_of(ByteView bytes);

}  // namespace canfdcom::flash
