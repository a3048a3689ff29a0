#include "base/hex.hpp"

namespace canfdcom {

constinit const std::array<std::uint16_t, 65536> hex_pair_values = [] {
    constexpr std::string_view digits = "0123456789ABCDEFabcdef";
    const auto value = [](std::size_t index) { return index < 16 ? index : index - 6; };
    std::array<std::uint16_t, 65536> table{};
    for (std::uint16_t& entry : table) entry = 0x100;
    for (std::size_t high = 0; high < digits.size(); ++high) {
        for (std::size_t low = 0; low < digits.size(); ++low) {
            table[digits[high] | digits[low] << 8] =
                static_cast<std::uint16_t>(value(high) << 4 | value(low));
        }
    }
    return table;
}();

std::string to_hex(ByteView bytes, std::string_view separator) {
    std::string text;
    for (const Byte byte : bytes) {
        if (!text.empty()) text += separator;
        text += hex_digits[byte >> 4];
        text += hex_digits[byte & 15];
    }
    return text;
}

std::optional<Bytes> parse_hex_bytes(std::string_view text) {
    Bytes bytes;
    while (!text.empty()) {
        if (text.front() == ' ') {
            text.remove_prefix(1);
            continue;
        }
        if (text.size() < 2 || hex_pair_value(text.data()) > 0xFF) return std::nullopt;
        bytes.push_back(static_cast<Byte>(hex_pair_value(text.data())));
        text.remove_prefix(2);
    }
    return bytes;
}

std::optional<std::uint32_t> parse_hex_number(std::string_view text) {
    if (text.starts_with("0x") || text.starts_with("0X")) text.remove_prefix(2);
    if (text.empty() || text.size() > 8) return std::nullopt;
    std::uint32_t value = 0;
    for (const char digit : text) {
        if (!is_hex(digit)) return std::nullopt;
        value = value << 4 | hex_value(digit);
    }
    return value;
}

}  // namespace canfdcom
