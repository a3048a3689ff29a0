#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace canfdcom {

/// The value of `count` digits, at most 8, at the end of eight characters; negative if any is none.
/// It works on all at once, as a long log spends more time on its stamps than on its frames.
inline std::int64_t value_of_digits(const char* eight, std::size_t count) {
    constexpr std::uint64_t each = 0x0101010101010101;
    std::uint64_t word = 0;
    std::memcpy(&word, eight, sizeof word);
    if constexpr (std::endian::native == std::endian::big) word = std::byteswap(word);
    word = (word ^ '0' * each) & ~std::uint64_t{0} << 8 * (8 - count);
    if (((word | (word + 6 * each)) & 0xF0 * each) != 0) return -1;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    return static_cast<std::int64_t>((word * 10000 + (word >> 32)) & 0xFFFFFFFF);
}

}  // namespace canfdcom
