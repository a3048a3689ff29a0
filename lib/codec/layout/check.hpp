#pragma once

#include <array>
#include <string_view>

#include "base/bytes.hpp"

namespace canfdcom::layout {

enum class Check { sum, negated_sum, exclusive_or, crc8, crc16_modbus };
inline constexpr std::array<std::string_view, 5> check_names = {"sum", "negated-sum", "xor", "crc8",
                                                                "crc16-modbus"};

constexpr std::string_view name_of(Check check) {
    return check_names[static_cast<std::size_t>(check)];
}

constexpr std::size_t size_of(Check check) {
    return check == Check::crc16_modbus ? 2 : 1;
}

/// A check of two bytes is written with its low byte first.
std::uint32_t compute(Check check, ByteView bytes);

}  // namespace canfdcom::layout
