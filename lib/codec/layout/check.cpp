#include "codec/layout/check.hpp"

#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom::layout {
namespace {

/// Polynomial 07, starting at 00.
Byte crc8_of(ByteView bytes) {
    static constexpr auto table = [] {
        std::array<Byte, 256> values{};
        for (unsigned i = 0; i < values.size(); ++i) {
            unsigned value = i;
            for (int bit = 0; bit < 8; ++bit) value = value << 1 ^ ((value & 0x80) != 0 ? 7 : 0);
            values[i] = static_cast<Byte>(value);
        }
        return values;
    }();
    Byte crc = 0;
    for (const Byte byte : bytes) crc = table[crc ^ byte];
    return crc;
}

Byte xor_of(ByteView bytes) {
    unsigned result = 0;
    for (const Byte byte : bytes) result ^= byte;
    return static_cast<Byte>(result);
}

}  // namespace

std::uint32_t compute(Check check, ByteView bytes) {
    switch (check) {
        case Check::sum: return byte_sum(bytes);
        case Check::negated_sum: return static_cast<Byte>(-byte_sum(bytes));
        case Check::exclusive_or: return xor_of(bytes);
        case Check::crc8: return crc8_of(bytes);
        case Check::crc16_modbus: break;
    }
    return modbus::crc_of(bytes);
}

}  // namespace canfdcom::layout
