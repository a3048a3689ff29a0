// Firmware files. Chance seldom gets a checksum right, so each input is also made into Intel HEX.

#include <fmt/format.h>
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "flash/image.hpp"
#include "require.hpp"

namespace canfdcom::flash {
namespace {

/// Small, so that the fuzzer reaches them and is not slowed by filling megabytes.
constexpr ImageLimits limits = {.size = 2048, .gap = 512};
constexpr Byte gap_fill = 0xFF;

std::optional<Image> read(const std::string& name, ByteView file, std::size_t block_size) {
    const auto next_block = [&] {
        const ByteView block = file.first(std::min(block_size, file.size()));
        file = file.subspan(block.size());
        return block;
    };
    try {
        return read_image(name, next_block, gap_fill, limits);
    } catch (const UsageError&) {
        return std::nullopt;
    }
}

void read_as_it_is(ByteView file) {
    const std::optional<Image> whole = read("fw", file, file.size());
    const std::optional<Image> pieces = read("fw", file, file.size() % 61 + 1);
    require(whole.has_value() == pieces.has_value(), "how a file arrives does not decide on it");
    if (!whole) return;
    require(whole->bytes == pieces->bytes, "how a file arrives does not change it");
    require(!whole->bytes.empty() && whole->bytes.size() <= limits.size, "the size is limited");
    require(whole->address || std::ranges::equal(whole->bytes, file), "a binary is left alone");
}

void read_as_records(FuzzedDataProvider input) {
    std::string text;
    std::map<std::uint64_t, Byte> memory;
    std::uint64_t base = 0;
    while (input.remaining_bytes() > 0) {
        const auto type = input.ConsumeIntegralInRange<Byte>(0, 6);
        const auto offset = input.ConsumeIntegral<std::uint16_t>();
        const Bytes data = input.ConsumeBytes<Byte>(input.ConsumeIntegral<Byte>());
        Bytes record = {static_cast<Byte>(data.size()), static_cast<Byte>(offset >> 8),
                        static_cast<Byte>(offset), type};
        append(record, data);
        record.push_back(static_cast<Byte>(-byte_sum(record)));
        text += fmt::format(":{:02X}\n", fmt::join(record, ""));

        if (type == 2 || type == 4) base = load_big_endian(data) << (type == 2 ? 4 : 16);
        for (std::size_t i = 0; type == 0 && i < data.size(); ++i) {
            memory[base + offset + i] = data[i];
        }
    }
    text += ":00000001FF\n";

    const std::optional<Image> image = read("fw.hex", as_bytes(text), text.size());
    if (!image) return;
    require(!memory.empty() && image->address == memory.begin()->first, "it starts at its data");
    Bytes expected(memory.rbegin()->first + 1 - *image->address, gap_fill);
    for (const auto& [address, byte] : memory) expected[address - *image->address] = byte;
    require(image->bytes == expected, "each byte is at its address");
    require(image->gap_bytes == expected.size() - memory.size(), "the gaps are counted");
}

}  // namespace
}  // namespace canfdcom::flash

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    canfdcom::flash::read_as_it_is({data, size});
    canfdcom::flash::read_as_records({data, size});
    return 0;
}
