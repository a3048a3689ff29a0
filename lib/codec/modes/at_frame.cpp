// at-frame: `AT`, a big-endian word with the ID and flags, length, data, CR LF. Text commands and
// their answers share the line, and are packets.

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/record_scanner.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view start = "AT";
constexpr std::string_view line_end = "\r\n";
constexpr std::size_t word_at = 2;
constexpr std::size_t length_at = 6;
constexpr std::size_t data_at = 7;
constexpr std::size_t longest_text = 80;

constexpr std::uint32_t extended_bit = 4;
constexpr std::uint32_t remote_bit = 2;

constexpr unsigned id_shift(bool extended) {
    return 21 - 18 * static_cast<unsigned>(extended);
}

constexpr std::uint32_t word_of(const Frame& frame) {
    return frame.id << id_shift(frame.extended) | (frame.extended ? extended_bit : 0) |
           (frame.remote ? remote_bit : 0);
}

/// Returns whether the word has no bits but those of the ID and the flags.
bool read_word(ByteView record, Frame& frame) {
    const std::uint32_t word = load_big_endian(record.subspan<word_at, 4>());
    frame.extended = (word & extended_bit) != 0;
    frame.remote = (word & remote_bit) != 0;
    frame.id = word >> id_shift(frame.extended);
    return word == word_of(frame);
}

bool ends_line_at(ByteView bytes, std::size_t at) {
    return bytes.size() >= at + line_end.size() && bytes[at] == '\r' && bytes[at + 1] == '\n';
}

/// Whether the text agrees with `prefix` as far as both go.
bool may_start_with(std::string_view text, std::string_view prefix) {
    return text.starts_with(prefix) || prefix.starts_with(text);
}

/// What a line of text is, or nothing.
std::string_view kind_of_text(std::string_view line) {
    if (line.starts_with("AT+")) return "command";
    if (line == "OK" || line.starts_with("ERROR")) return "answer";
    const bool has_name = line.size() > 3 && line[0] == '+' && is_letter(line[1]);
    return has_name && line.contains(':') ? "value" : "";
}

/// Text cannot hide a frame, because the length byte of a frame is not printable.
Probe probe_text(ByteView bytes, const Flaw& otherwise) {
    const std::size_t blank = ends_line_at(bytes, 0) ? line_end.size() : 0;
    const std::string_view text = as_text(bytes.subspan(blank)).substr(0, longest_text);
    if (as_text(bytes) == "\r") return Probe::partial();
    const auto may_be = [&](std::string_view prefix) { return may_start_with(text, prefix); };
    if (!may_be("AT+") && !may_be("OK\r") && !may_be("ERROR") && !may_be("+"))
        return Probe::invalid(otherwise);
    const std::size_t size = std::ranges::find_if_not(text, is_printable) - text.begin();
    const ByteView after = bytes.subspan(blank + size);
    if (size == longest_text || !may_start_with(as_text(after), line_end))
        return Probe::invalid(otherwise);
    if (after.size() < line_end.size()) return Probe::partial();
    if (kind_of_text(text.substr(0, size)).empty()) return Probe::invalid(otherwise);
    return Probe::packet(blank + size + line_end.size());
}

struct Format : RecordFormat {
    explicit Format(const Conversion& /*conversion*/) {}

    [[gnu::always_inline]] static Probe probe(ByteView bytes, bool last, Frame& frame) {
        if (bytes.size() < start.size() || bytes[0] != start[0] || bytes[1] != start[1])
            return probe_text(bytes, {"a frame must start with 41 54"});
        if (bytes.size() < data_at) {
            // A command this short may still be the start of a frame.
            const Probe text = probe_text(bytes, {});
            return last && text.is_record() ? text : Probe::partial();
        }
        frame.length = bytes[length_at];
        if (frame.length > max_classic_length) return probe_text(bytes, {length_over_8, length_at});
        if (!read_word(bytes, frame))
            return Probe::invalid({"an unused bit is set in the ID field", word_at + 3});

        // Whether filler follows a remote frame is unknown, so both forms are read.
        if (frame.remote && ends_line_at(bytes, data_at))
            return Probe::frame(data_at + line_end.size());
        const std::size_t end = data_at + frame.length;
        if (bytes.size() < end + line_end.size()) return Probe::partial();
        if (!ends_line_at(bytes, end))
            return Probe::invalid({"the frame does not end in 0D 0A", end + (bytes[end] == '\r')});
        read_classic_data(bytes.subspan(data_at), frame);
        return Probe::frame(end + line_end.size());
    }
};

class AtFrameEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag)) return;
        if (frame.remote) {
            refuse(tag,
                   "at-frame cannot send a remote frame, because its layout is not documented");
            return;
        }
        std::array<Byte, data_at + max_classic_length + line_end.size()> record{'A', 'T'};
        store_big_endian(std::span{record}.subspan<word_at, 4>(), word_of(frame));
        record[length_at] = frame.length;
        std::memcpy(&record[data_at], frame.data.data(), max_classic_length);
        std::memcpy(&record[data_at + frame.length], line_end.data(), line_end.size());
        send({record.data(), data_at + frame.length + line_end.size()});
    }
};

Fields explain_at_frame(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    FieldList fields(record);
    if (const Probe text = probe_text(record, {}); text.is_record()) {
        if (ends_line_at(record, 0)) fields.add(line_end.size(), "empty line");
        const std::string_view rest = as_text(fields.rest());
        const std::string_view line = rest.substr(0, rest.find('\r'));
        fields.add(line.size(), fmt::format("{} {}", kind_of_text(line), cite(line)));
        fields.add(line_end.size(), "end of line");
        return fields.take();
    }
    if (!as_text(record).starts_with(start)) return {};
    fields.add(start.size(), "start");
    if (record.size() < data_at) return fields.take();
    Frame frame;
    read_word(record, frame);
    fields.add(
        4, fmt::format("ID {}: {}, {}", format_id(frame.id, frame.extended),
                       frame.extended ? "extended" : "standard", frame.remote ? "remote" : "data"));
    fields.add(1, fmt::format("length {}", record[length_at]));
    if (record[length_at] > max_classic_length) return fields.take();
    if (!frame.remote || !ends_line_at(record, data_at))
        fields.add(record[length_at], frame.remote ? "filler" : "data");
    fields.add_expected("CR", '\r');
    fields.add_expected("LF", '\n');
    return fields.take();
}

constexpr const char* layout_text = R"(# The frames of the mode at-frame.
format = 1
record = [
  { constant = "41 54" },
  { size = 4, id = "31-21", extended = 2, remote = 1, if-extended = { id = "31-3" } },
  { size = 1, length = "all" },
  { data = "exact" },
  { constant = "0D 0A" },
]
)";

}  // namespace

const Mode modes::at_frame = {
    .name = "at-frame",
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<AtFrameEncoder>,
    .explain = explain_at_frame,
    .detection = Detection{.weigh = always(50), .packets_are_text = true},
    .as_layout = always(layout_text),
};

}  // namespace canfdcom
