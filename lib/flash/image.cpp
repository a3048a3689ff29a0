#include "flash/image.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "flash/intel_hex.hpp"
#include "text/encoding.hpp"

namespace canfdcom::flash {
namespace {

using namespace std::string_view_literals;

/// Enough of a file to tell its kind.
constexpr std::size_t head_size = 1024;

struct Signature {
    std::string_view magic;
    std::string_view kind;
    std::string_view advice;
    std::size_t offset = 0;
};

constexpr std::string_view unpack = "unpack it and give the .bin or .hex file inside";
constexpr std::string_view look_again = "give the firmware's .bin or .hex file";

constexpr auto signatures = std::to_array<Signature>({
    {"\177ELF", "an ELF file", "convert it with objcopy -O binary"},
    {"PK\3\4", "a zip archive", unpack},
    {"PK\5\6", "a zip archive", unpack},
    {"PK\7\10", "a zip archive", unpack},
    {"Rar!\x1A\7", "a RAR archive", unpack},
    {"7z\xBC\xAF\x27\x1C", "a 7-Zip archive", unpack},
    {"\x1F\x8B\x08", "a gzip archive", unpack},
    {"1AY&SY", "a bzip2 archive", unpack, 4},
    {"\3757zXZ\0"sv, "an xz archive", unpack},
    {"\x28\xB5\x2F\xFD", "a zstd archive", unpack},
    {"ustar", "a tar archive", unpack, 257},
    {"!<arch>\n", "an ar archive", unpack},
    {"MSCF\0\0\0\0"sv, "a cabinet archive", unpack},
    {"MZ\x90\0"sv, "a Windows program", look_again},
    {"%PDF-", "a PDF document", look_again},
    {"DfuSe", "a DfuSe container", look_again},
    {"UF2\nWQ]\x9E", "a UF2 container", look_again},
});

[[noreturn]] void refuse(const std::string& name, std::string_view kind, std::string_view advice) {
    throw UsageError(
        fmt::format("{}: the file is {}, not a firmware image; {}", name, kind, advice));
}

/// The head as UTF-8 with LF line ends, or nothing if it is binary.
std::string text_of(ByteView head) {
    std::string text = normalise_text(head.first(std::min(head.size(), head_size)));
    constexpr std::string_view controls_in_text = "\t\n\x1A";
    const auto is_control = [&](char c) {
        return static_cast<Byte>(c) < ' ' && !controls_in_text.contains(c);
    };
    return std::ranges::any_of(text, is_control) ? std::string{} : text;
}

/// Whether a line has this mark and then the digits of at least a count and an address.
bool is_record(std::string_view line, char mark) {
    constexpr std::size_t digits = 8;
    line = trim(line);
    return line.size() > digits && line[0] == mark &&
           std::ranges::all_of(line.substr(1, digits), is_hex);
}

/// Any line of text may show it, so that a damaged first one cannot make the file pass as binary.
bool has_records(ByteView head, char mark) {
    const std::string text = text_of(head);
    return is_record(as_text(head), mark) ||
           std::ranges::any_of(split(text, '\n'), [&](auto line) { return is_record(line, mark); });
}

void check_kind(const std::string& name, ByteView head) {
    if (head.empty()) refuse(name, "empty", look_again);
    for (const Signature& signature : signatures) {
        if (as_text(head.subspan(std::min(signature.offset, head.size())))
                .starts_with(signature.magic)) {
            refuse(name, signature.kind, signature.advice);
        }
    }
    if (has_records(head, 'S')) {
        refuse(name, "a Motorola S-record file", "convert it with objcopy -I srec -O binary");
    }
    const std::string text = to_lower(text_of(head));
    if (text.contains("<!doctype html") || text.contains("<html")) {
        refuse(name, "a web page", "download the firmware again");
    }
}

bool is_intel_hex(const std::string& name, ByteView head) {
    const std::string path = to_lower(name);
    return path.ends_with(".hex") || path.ends_with(".ihex") || path.ends_with(".ihx") ||
           has_records(head, ':');
}

Image read_binary(const std::string& name, const ReadBlock& read, std::size_t largest) {
    Image image;
    image.bytes.reserve(largest);  // growing would hold two copies at once
    for (ByteView block = read(); !block.empty(); block = read()) {
        if (image.bytes.size() + block.size() > largest) {
            throw UsageError(fmt::format("{}: the file is larger than the limit of {} MiB", name,
                                         largest / mebibyte));
        }
        append(image.bytes, block);
    }
    return image;
}

}  // namespace

Image read_image(const std::string& name, const ReadBlock& read, Byte gap_fill,
                 const ImageLimits& limits) {
    Bytes head;
    bool ended = false;
    while (head.size() < head_size && !ended) {
        const ByteView block = read();
        append(head, block);
        ended = block.empty();
    }
    check_kind(name, head);

    const ReadBlock from_start = [&, unread = ByteView{head}]() mutable {
        return unread.empty() && !ended ? read() : std::exchange(unread, {});
    };
    return is_intel_hex(name, head) ? read_intel_hex(name, from_start, gap_fill, limits)
                                    : read_binary(name, from_start, limits.size);
}

bool is_text(ByteView bytes) {
    constexpr std::size_t too_few_to_tell = 16;
    return bytes.size() > too_few_to_tell && !text_of(bytes).empty();
}

std::uint32_t crc32_of(ByteView bytes) {
    std::uint32_t crc = 0xFFFFFFFF;
    for (const Byte byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
    }
    return ~crc;
}

}  // namespace canfdcom::flash
