#include "specimens.hpp"

#include <fmt/ranges.h>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "codec/modes/table.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom::test {
namespace {

struct Layout {
    std::string_view name;
    std::string_view header;
    std::string_view line;
    bool states_lengths = true;
};

constexpr std::array can_layouts = {
    Layout{"candump's screen", "", "  can0  {id}   [{n}]  {hex}\n"},
    Layout{"python-can's print", "",
           "Timestamp: 1.{ms}000    ID: {id}    S Rx    DL:  {n}    {hex}    Channel: can0\n"},
    Layout{"ASC in decimal", "base dec  timestamps absolute\n",
           "   1.{ms}000 1  {id_dec}  Rx   d {n} {dec}\n", false},
    Layout{"ASC with names", "base hex  timestamps absolute\n",
           "   1.{ms}000 1  Pump  Rx   d {n} {hex}  Length = 1 BitCount = 2 ID = {id_dec}\n",
           false},
    Layout{"ASC's FD event", "base hex  timestamps absolute\n",
           "   1.{ms}000 CANFD 1 Rx {id} 0 0 {n} {n} {hex} 102203 133 200000 0 0 0 0 0\n"},
    Layout{"TRC 1.1", ";$FILEVERSION=1.1\n", "  {i})  {ms}.0  Rx  0{id}  {n}  {hex}\r\n"},
    Layout{"TRC 2.0", ";$FILEVERSION=2.0\n", "  {i}  {ms}.000 DT 0{id} Rx {n}  {hex}\r\n"},
    Layout{"CSV with padded IDs", "ID,Data Bytes\n", "00000{id},{hex}\n", false},
    Layout{"CSV with a note", "ID,Data Bytes,Note\n", "00000{id},{hex},pump\n", false},
    Layout{"CSV with the ID last", "Data,ID\n", "{hex},0x{id}\n", false},
    Layout{"CSV in decimal", "ID;DLC;Data (dec)\n", "0x{id};{n};{dec}\n", false},
    Layout{"CSV with lists", "ID,Data (dec)\n", "0x{id},\"[{list}]\"\n", false},
    Layout{"SavvyCAN", "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n",
           "{ms}000,00000{id},false,Rx,0,{n},{cells}\n"},
    Layout{"an Arduino's print", "CAN init ok\n", "90{ms}  {id}  {n}  {hex} \n"},
    Layout{"CANHacker", "Time   ID     DLC Data                    Comment\n",
           "11.{ms} {id}      {n} {hex} \n"},
    Layout{"CanKing", "Chn Identifier Flg   DLC  D0...1...2...3   Time     Dir\n",
           " 0    00000{id}    {n}  {hex}    7.{ms}000 R\n"},
    Layout{"CARBUS", "@ TEXT @ 3 @ 64 @\r",
           "11,{ms}000\t1\t00000004\t{id}\t{n}\t{hex}\t00000000\t        \t\r"},
    Layout{"CLX000", "Timestamp;Type;ID;Data\n", "04T091011{ms};0;{id};{joined}\n", false},
    Layout{"an ELM327", ">atma\n", "{id} {hex}\n", false},
    Layout{"mcp_can", "", "09:10:11.{ms} -> Standard ID: 0x{id}  DLC: {n}  Data: {prefixed}\n"},
    Layout{"CRTD", "", "1741079411.{ms}000 1R11 {id} {hex}\n", false},
    Layout{"the USB-CAN-A's program", "NO  Direction  Time Scale  Frame Type\n",
           "{i}  Receive  09:10:11:{ms}  Data frame  Standard frame  00000{id}  {n}  {hex}   \n"},
    Layout{"JSON in one line", "[", R"({{"id": "{id}", "extended": false, "data": "{joined}"}}, )"},
    Layout{"indented JSON", "[\n",
           "  {{\n    \"id\": \"{id}\",\n    \"extended\": false,\n    \"data\": \"{joined}\"\n  "
           "}},\n"},
};

constexpr std::array serial_layouts = {
    Layout{"hex", "", "{hex}\n", false},
    Layout{"joined hex", "", "{joined}\r\n", false},
    Layout{"C", "", "{{{prefixed}}},\n"},
    Layout{"0x", "", "{prefixed}\n", false},
    Layout{"a list", "", "[{list}]\n"},
    Layout{"Python's bytes", "", "b'{escaped}'\n"},
    Layout{"a terminal", "", "[09:26:53.{ms}] RX: {hex}\r\n", false},
    Layout{"bare times", "", "09:26:53.{ms} {hex}\n", false},
    Layout{"stated lengths", "", "RX {n} bytes: {hex}\n"},
    Layout{"the bridge's capture", "# canfdcom capture, format 1\n",
           "(1700000000.{ms}000) RX {hex}\n", false},
    Layout{"socat", "", "< 2026/03/14 09:26:53.{ms}000  length={n} from=0 to=1\n {hex}\n"},
    Layout{"JSON lines", "", "{{\"time\": 1.{ms}, \"data\": \"{hex}\"}}\n"},
    Layout{"JSON in one line", "[", R"({{"time": 1.{ms}, "data": [{list}]}}, )"},
    Layout{"indented JSON", "[\n", "  {{\n    \"data\": \"{hex}\",\n    \"dir\": \"rx\"\n  }},\n"},
    Layout{"a logger's CSV", "Time,Direction,Data\n", "0.{ms},RX,{hex}\n", false},
    Layout{"strace", "", "read(3, \"{escaped}\", 4096) = {n}\n"},
    Layout{"Serial Port Monitor", "",
           "{i} 25/03/2024 10:00:01 IRP_MJ_READ UP STATUS_SUCCESS {hex}  ... {n}  COM7\n", false},
};

/// These show no boundaries between serial frames.
struct Dump {
    Layout layout;
    std::size_t bytes_per_line;
};

constexpr std::array dumps = {
    Dump{{"xxd", "", "{offset:08x}: {groups:<39}  {text}\n"}, 16},
    Dump{{"xxd -p", "", "{joined}\n"}, 30},
    Dump{{"hexdump -C", "", "{offset:08x}  {hex:<47}  |{text}|\n"}, 16},
    Dump{{"hexdump", "", "{offset:07x} {words}\n"}, 16},
    Dump{{"od", "", "{offset:07o} {hex}\n"}, 16},
    Dump{{"Saleae", "Time [s],Value\n", "0.{ms},{prefixed}\n"}, 1},
    Dump{{"an analyser in decimal", "Time [s],Value\n", "0.{ms},{dec}\n"}, 1},
    Dump{{"sigrok", "", "uart-1: {hex}\n"}, 1},
};

std::string fill(const Layout& layout, const std::vector<Bytes>& lines, const Frames& frames = {}) {
    std::string text(layout.header);
    std::size_t offset = 0;
    for (std::size_t i = 0; i < lines.size(); offset += lines[i++].size()) {
        const Bytes& bytes = lines[i];
        std::string shown, groups, words;
        for (std::size_t at = 0; at < bytes.size(); ++at) {
            shown +=
                is_printable(static_cast<char>(bytes[at])) ? static_cast<char>(bytes[at]) : '.';
            const char* const gap = at % 2 == 0 && at > 0 ? " " : "";
            groups += fmt::format("{}{:02x}", gap, bytes[at]);
            if ((at ^ 1) < bytes.size()) words += fmt::format("{}{:02x}", gap, bytes[at ^ 1]);
        }
        const std::uint32_t id = frames.empty() ? 0 : frames[i].id;
        using namespace fmt::literals;
        text += fmt::format(
            fmt::runtime(layout.line), "i"_a = i + 1, "ms"_a = fmt::format("{:03}", 100 + i),
            "n"_a = bytes.size(), "id"_a = format_id(id, false), "id_dec"_a = id,
            "hex"_a = to_hex(bytes), "joined"_a = to_hex(bytes, ""), "cells"_a = to_hex(bytes, ","),
            "prefixed"_a = "0x" + to_hex(bytes, ", 0x"), "escaped"_a = "\\x" + to_hex(bytes, "\\x"),
            "dec"_a = fmt::format("{}", fmt::join(bytes, " ")),
            "list"_a = fmt::format("{}", fmt::join(bytes, ", ")), "offset"_a = offset,
            "text"_a = shown, "groups"_a = groups, "words"_a = words);
    }
    return text;
}

/// The last byte is 100 or more, since a smaller number could be the start of another.
Frames make_frames(std::size_t count) {
    constexpr std::array<std::pair<std::uint32_t, std::size_t>, 3> kinds = {
        {{0x2B4, 8}, {0x0C7, 2}, {0x61D, 5}}};
    Dice dice(21);
    Frames frames(count);
    for (std::size_t i = 0; i < count; ++i) {
        Bytes data = dice.bytes(kinds[i % 3].second);
        data.back() |= 0x80;
        frames[i].id = kinds[i % 3].first;
        frames[i].set_payload(data);
    }
    return frames;
}

void add_can_logs(std::vector<Specimen>& specimens, const Frames& frames) {
    std::vector<Bytes> payloads;
    for (const Frame& frame : frames)
        payloads.emplace_back(frame.payload().begin(), frame.payload().end());
    for (const Layout& layout : can_layouts) {
        specimens.push_back({std::string(layout.name),
                             fill(layout, payloads, frames),
                             frames,
                             {},
                             true,
                             layout.states_lengths});
    }

    // Our own formats also hold remote and FD frames.
    Frames all = frames;
    for (std::size_t i = 0; i < all.size(); ++i) {
        all[i].remote = i % 3 == 1;
        all[i].fd = i % 3 == 2;
        if (all[i].fd) all[i].length = 12;
    }
    std::vector<Passage> passages;
    for (std::size_t i = 0; i < all.size(); ++i)
        passages.push_back({1s + static_cast<int>(i) * 10ms, Direction::received});
    for (std::size_t i = 0; i < frame_format_names.size(); ++i) {
        const auto format = static_cast<FrameFormat>(i);
        if (format >= FrameFormat::live) continue;  // these are no logs
        specimens.push_back({fmt::format("--to {}", frame_format_names[i]),
                             write_log({.format = format}, all, passages),
                             all,
                             {},
                             true,
                             format != FrameFormat::log && format != FrameFormat::compact &&
                                 format != FrameFormat::asc});
    }
}

void add_captures(std::vector<Specimen>& specimens, const Mode* mode, Frames frames) {
    AnalysisOptions options;
    options.conversion = complete_conversion(mode);
    options.conversion.fd &= mode != &modes::transparent_id;
    Encoded encoded = encode(options.conversion, Flow::from_can, frames);
    if (!encoded.refusals.empty()) {
        for (Frame& frame : frames) frame.extended = true;
        encoded = encode(options.conversion, Flow::from_can, frames);
    }
    const bool has_lengths = wire_of(options.conversion, Flow::from_can).framing != Framing::gap;
    const auto add = [&](const Layout& layout, std::string text) {
        specimens.push_back({fmt::format("{} as {}", mode->name, layout.name), std::move(text),
                             frames, options, false, has_lengths || layout.states_lengths});
    };
    // These two have nothing that would show a wrong byte.
    const bool tries_all = mode == &modes::fixed13 || mode == &modes::transparent_id;
    for (const Layout& layout :
         std::span{serial_layouts}.first(tries_all ? serial_layouts.size() : 1))
        add(layout, fill(layout, encoded.serial_frames));
    if (!has_lengths) return;
    const Bytes stream = encoded.joined();
    add({"raw bytes", "", ""}, std::string(as_text(stream)));
    for (const auto& [layout, width] : std::span{dumps}.first(tries_all ? dumps.size() : 0)) {
        std::vector<Bytes> rows;
        for (std::size_t at = 0; at < stream.size(); ++at)
            (at % width == 0 ? rows.emplace_back() : rows.back()).push_back(stream[at]);
        add(layout, fill(layout, rows));
    }
}

/// One stored block, so that a cut lands anywhere in the text.
std::string gzip(std::string_view text) {
    std::uint32_t crc = ~0U;
    for (const Byte byte : as_bytes(text)) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
    }
    const auto number = [](std::size_t value, std::size_t size) {
        Bytes bytes(size);
        store_little_endian(bytes, static_cast<std::uint32_t>(value));
        return std::string(as_text(bytes));
    };
    return "\x1F\x8B\x08" + std::string(7, '\0') + '\x01' + number(text.size(), 2) +
           number(~text.size(), 2) + std::string(text) + number(~crc, 4) + number(text.size(), 4);
}

struct Collector final : Report {
    Reading reading;

    void on_frame(const FrameEvent& event) override {
        reading.frames.push_back(event.frame);
        reading.passages.push_back({event.time, event.direction});
    }
    void on_packet(const Record&, const Location&) override {}
    void on_damage(const Damage& damage, const Location&) override {
        reading.faults.push_back(describe(damage).text);
    }
    void on_mode(const Conversion&, bool) override {}
    void on_fault(FaultKind, const Message& reason, std::uint64_t) override {
        reading.faults.push_back(reason.text);
    }
    void on_note(const Message& text, std::uint64_t) override {
        reading.notes.push_back(with_advice(text));
    }
};

}  // namespace

std::vector<Specimen> make_specimens(std::size_t count) {
    const Frames frames = make_frames(count);
    std::vector<Specimen> specimens;
    add_can_logs(specimens, frames);
    for (Specimen& specimen : specimens) specimen.options.detects_mode = true;
    for (const Mode* mode : all_modes()) {
        if (mode->payload == Mode::Payload::frames) add_captures(specimens, mode, frames);
    }
    for (const std::string_view name : {"--to compact", "fixed13 as hex"}) {
        Specimen packed = *std::ranges::find(specimens, name, &Specimen::name);
        packed.name += " with gzip";
        packed.text = gzip(packed.text);
        packed.states_lengths = true;
        specimens.push_back(packed);
    }
    return specimens;
}

Reading analyse(std::string_view text, const AnalysisOptions& options) {
    Collector collector;
    try {
        Analysis analysis(options, collector);
        analysis.feed(as_bytes(text));
        analysis.finish();
    } catch (const UsageError& error) {
        collector.reading.faults.emplace_back(error.what());
    }
    return collector.reading;
}

Reading read_can_log(std::string_view text, std::size_t first_block) {
    Collector collector;
    try {
        CanLogReader reader(collector);
        reader.feed(as_bytes(text.substr(0, first_block)));
        if (first_block < text.size()) reader.feed(as_bytes(text.substr(first_block)));
        reader.finish();
    } catch (const UsageError& error) {
        collector.reading.faults.emplace_back(error.what());
    }
    return collector.reading;
}

std::string write_log(const WriterOptions& options, const Frames& frames,
                      const std::vector<Passage>& passages) {
    StringOutput output;
    const auto writer = make_frame_writer(options, output);
    for (std::size_t i = 0; i < frames.size(); ++i)
        writer->on_frame({frames[i], passages[i].direction, passages[i].time});
    writer->on_end();
    return output.take();
}

}  // namespace canfdcom::test
