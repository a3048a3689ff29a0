#include "logs/signatures.hpp"

#include <algorithm>
#include <array>

#include "base/strings.hpp"

namespace canfdcom {
namespace {

using namespace std::string_view_literals;

constexpr std::array packet_signatures = {
    "\xD4\xC3\xB2\xA1"sv,
    "\xA1\xB2\xC3\xD4"sv,  // pcap
    "\x4D\x3C\xB2\xA1"sv,
    "\xA1\xB2\x3C\x4D"sv,  // pcap with nanoseconds
};

/// Text may start with these line ends too, so the byte-order mark after the length must follow.
constexpr std::string_view pcapng_signature = "\n\r\r\n";
constexpr std::size_t pcapng_mark_end = 12;

/// With the usual size of the header, since text may start with these letters too.
constexpr std::string_view blf_signature = "LOGG\x90\0"sv;

constexpr std::string_view mdf =
    "this is an MDF file, which cannot be read; convert it with python-can 4.3 or later and "
    "asammdf: python3 -m can.logconvert FILE.mf4 FILE.asc";
constexpr std::string_view spreadsheet =
    "this is a spreadsheet, which cannot be read; save it as CSV, or convert it with: "
    "soffice --convert-to csv FILE";
constexpr std::string_view zip_signature = "PK\x03\x04";

struct Foreign {
    std::string_view signature;
    std::string_view advice;
};

constexpr std::array<Foreign, 10> foreign_files = {{
    {"MDF     ", mdf},
    {"UnFinMF ", mdf},
    {"\x1F\x8B\x08", "this file is compressed with gzip twice; unpack it first: gzip -dk FILE"},
    {"\xFD\x37zXZ\0"sv, "this file is compressed with xz; unpack it first: xz -dk FILE"},
    {"\x28\xB5\x2F\xFD", "this file is compressed with zstd; unpack it first: zstd -d FILE"},
    {"7z\xBC\xAF\x27\x1C", "this is a 7-Zip archive; unpack it first: 7z x FILE"},
    {"Rar!\x1A\x07", "this is a RAR archive; unpack it first: unrar x FILE"},
    {zip_signature, "this is a zip archive; unpack it first: unzip FILE"},
    {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", spreadsheet},
    {"SQLite format 3\0"sv,
     "this is an SQLite database, which cannot be read; if python-can wrote it, convert it with: "
     "python3 -m can.logconvert FILE.db FILE.asc"},
}};

/// Excel's and LibreOffice's files are zip archives with these names inside.
bool is_zipped_spreadsheet(std::string_view text) {
    constexpr std::array marks = {"xl/workbook"sv, "xl/worksheets"sv, "xl/_rels"sv, "xl/theme"sv,
                                  "opendocument.spreadsheet"sv};
    return text.starts_with(zip_signature) &&
           std::ranges::any_of(marks, [&](auto mark) { return text.contains(mark); });
}

}  // namespace

bool may_become_signature(ByteView start) {
    const std::string_view text = as_text(start);
    const auto is_begun = [&](std::string_view signature) {
        return text.size() < signature.size() && signature.starts_with(text);
    };
    return is_begun(pcapng_signature) || is_begun(blf_signature) ||
           (text.starts_with(pcapng_signature) && text.size() < pcapng_mark_end) ||
           std::ranges::any_of(packet_signatures, is_begun) ||
           std::ranges::any_of(foreign_files, is_begun, &Foreign::signature);
}

bool is_packet_capture(ByteView start) {
    const std::string_view text = as_text(start);
    if (text.starts_with(pcapng_signature) && text.size() >= pcapng_mark_end) {
        const std::string_view mark = text.substr(pcapng_mark_end - 4, 4);
        return mark == "\x1A\x2B\x3C\x4D" || mark == "\x4D\x3C\x2B\x1A";
    }
    return std::ranges::any_of(packet_signatures,
                               [&](auto mark) { return text.starts_with(mark); });
}

bool is_blf(ByteView start) {
    return as_text(start).starts_with(blf_signature);
}

std::optional<std::string_view> name_foreign_file(ByteView start) {
    const std::string_view text = as_text(start);
    if (is_zipped_spreadsheet(text)) return spreadsheet;
    for (const auto& [signature, advice] : foreign_files) {
        if (text.starts_with(signature)) return advice;
    }
    return std::nullopt;
}

std::optional<std::string_view> name_foreign_log(std::string_view line) {
    if (!starts_with_any_case(trim_left(line), "***busmaster")) return std::nullopt;
    return "this is a BUSMASTER log, which cannot be read; convert it to ASC in BUSMASTER, with "
           "Tools > Format Converter, or load it in SavvyCAN and save it as CSV";
}

}  // namespace canfdcom
