#include "flash/xmodem.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom::flash {
namespace {

std::uint16_t crc_of(ByteView bytes) {
    unsigned crc = 0;
    for (const Byte byte : bytes) {
        crc ^= unsigned{byte} << 8;
        for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 15 & 1) * 0x1021;
    }
    return static_cast<std::uint16_t>(crc);
}

Bytes make_block(Byte number, ByteView data, Byte padding, Check check) {
    const bool is_short = data.size() <= short_block_size;
    const std::size_t size = is_short ? short_block_size : long_block_size;
    Bytes block(block_lead_size + size + (check == Check::crc ? 2 : 1), padding);
    block[0] = is_short ? control::short_block : control::long_block;
    block[1] = number;
    block[2] = static_cast<Byte>(~number);
    const std::span payload = std::span{block}.subspan(block_lead_size, size);
    std::ranges::copy(data, payload.begin());
    store_big_endian(std::span{block}.subspan(block_lead_size + size),
                     check == Check::crc ? crc_of(payload) : byte_sum(payload));
    return block;
}

}  // namespace

std::size_t next_block_size(Protocol protocol, Check check, std::size_t remaining) {
    // A receiver that knows no CRC may know no long blocks either. Short ones at the end keep the
    // padding, which XMODEM cannot tell from the image, under 128 bytes.
    const bool is_long = protocol != Protocol::xmodem && check == Check::crc &&
                         remaining > long_block_size - short_block_size;
    return std::min(remaining, is_long ? long_block_size : short_block_size);
}

Bytes data_block(std::size_t number, ByteView data, Check check) {
    return make_block(static_cast<Byte>(number), data, control::padding, check);
}

Bytes header_block(std::string_view name, std::size_t size, Check check) {
    constexpr std::size_t longest_name = 255;
    // ST's bootloader reads the size up to a space.
    const std::string fields =
        fmt::format("{0}{2}{1} {2}", name.substr(0, longest_name), size, '\0');
    return make_block(0, as_bytes(fields), 0, check);
}

Bytes closing_block(Check check) {
    return make_block(0, {}, 0, check);
}

}  // namespace canfdcom::flash
