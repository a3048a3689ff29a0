#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace canfdcom {

using Byte = std::uint8_t;
using Bytes = std::vector<Byte>;
using ByteView = std::span<const Byte>;

inline ByteView as_bytes(std::string_view text) {
    return {reinterpret_cast<const Byte*>(text.data()), text.size()};
}

inline std::string_view as_text(ByteView bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline void append(Bytes& bytes, ByteView more) {
    bytes.append_range(more);
}

constexpr std::uint32_t load_big_endian(ByteView bytes) {
    std::uint32_t value = 0;
#pragma GCC unroll 4
    for (const Byte byte : bytes) value = value << 8 | byte;
    return value;
}

constexpr std::uint32_t load_little_endian(ByteView bytes) {
    std::uint32_t value = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < bytes.size(); ++i) value |= std::uint32_t{bytes[i]} << 8 * i;
    return value;
}

constexpr void store_big_endian(std::span<Byte> bytes, std::uint32_t value) {
#pragma GCC unroll 4
    for (std::size_t i = bytes.size(); i-- > 0; value >>= 8) bytes[i] = static_cast<Byte>(value);
}

constexpr void store_little_endian(std::span<Byte> bytes, std::uint32_t value) {
#pragma GCC unroll 4
    for (Byte& byte : bytes) {
        byte = static_cast<Byte>(value);
        value >>= 8;
    }
}

/// The sum modulo 256, which the converters use as a checksum.
constexpr Byte byte_sum(ByteView bytes) {
    unsigned sum = 0;
    for (const Byte byte : bytes) sum += byte;
    return static_cast<Byte>(sum);
}

constexpr bool all_zero(ByteView bytes) {
    unsigned bits = 0;
    for (const Byte byte : bytes) bits |= byte;
    return bits == 0;
}

}  // namespace canfdcom
