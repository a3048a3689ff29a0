#include "codec/modes/damiao.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/record_scanner.hpp"

namespace canfdcom {
namespace {

using damiao::Kind;

/// AA, kind, format, ID (little-endian), 8 data bytes, 55.
namespace report {

constexpr Byte start = 0xAA;
constexpr Byte end = 0x55;
constexpr std::size_t kind_at = 1;
constexpr std::size_t format_at = 2;
constexpr std::size_t id_at = 3;
constexpr std::size_t data_at = 7;
constexpr std::size_t size = damiao::Report{}.size();

constexpr Byte format_length = 0x3F;
constexpr Byte format_extended = 0x40;
constexpr Byte format_remote = 0x80;

/// Empty for a byte that is no kind.
std::string_view meaning_of(Kind kind) {
    switch (kind) {
        case Kind::heartbeat: return "heartbeat";
        case Kind::not_received: return "reception failed";
        case Kind::not_sent: return "frame not sent";
        case Kind::rate_not_set: return "bit rate not set";
        case Kind::received: return "frame received";
        case Kind::sent: return "frame sent";
        case Kind::rate_set: return "bit rate set";
        case Kind::fault: return "fault";
    }
    return {};
}

void read_format(Byte format, Frame& frame) {
    frame.extended = (format & format_extended) != 0;
    frame.remote = (format & format_remote) != 0;
    frame.length = format & format_length;
}

[[gnu::always_inline]] inline Probe probe(ByteView bytes, Frame& frame) {
    if (bytes.size() <= kind_at) return Probe::partial();
    const auto kind = static_cast<Kind>(bytes[kind_at]);
    if (kind != Kind::received && meaning_of(kind).empty())
        return Probe::invalid({"the kind of this report is unknown", kind_at});
    if (bytes.size() < size) return Probe::partial();
    if (bytes[size - 1] != end) return Probe::invalid({"the report does not end in 55", size - 1});
    if (kind != Kind::received) return Probe::packet(size);
    read_format(bytes[format_at], frame);
    if (frame.length > max_classic_length) return Probe::invalid({length_over_8, format_at});
    frame.id = load_little_endian(bytes.subspan<id_at, 4>());
    if (frame.id > max_id(frame.extended)) return Probe::invalid({id_too_large, id_at + 3});
    read_classic_data(bytes.subspan(data_at), frame);
    return Probe::frame(size);
}

Fields explain(ByteView record) {
    FieldList fields(record);
    fields.add(1, "start of a report");
    if (record.size() <= format_at) return fields.take();
    const auto kind = static_cast<Kind>(record[kind_at]);
    if (meaning_of(kind).empty()) return fields.take();
    fields.add(1, fmt::format("kind: {}", meaning_of(kind)));
    if (kind == Kind::received || kind == Kind::sent || kind == Kind::not_sent) {
        Frame frame;
        read_format(record[format_at], frame);
        fields.add(1,
                   fmt::format("format: {}, {}, {}", frame.extended ? "extended" : "standard",
                               frame.remote ? "remote" : "data", count_of(frame.length, "byte")));
        fields.add_id(4, load_little_endian, frame.extended);
        fields.add_padded_data(frame.remote ? 0 : frame.length);
    } else {
        fields.add(1, damiao::says_bus_off(record) ? "bus-off" : "format");
        fields.add(size - 1 - id_at, "not documented");
    }
    fields.add_expected("end", end);
    return fields.take();
}

}  // namespace report

namespace command {

constexpr Byte start = 0x55;
constexpr std::size_t function_at = 1;
constexpr Byte ask_heartbeat = 0x04;
constexpr Byte set_rate = 0x05;
constexpr std::size_t rate_code_at = 2;
constexpr std::size_t heartbeat_size = 4;
constexpr std::size_t rate_size = 5;

// The command that sends a frame.
constexpr std::array<Byte, 3> send_start = {start, 0xAA, 0x1E};
constexpr std::size_t report_at = 3;
constexpr std::size_t count_at = 4;
constexpr std::size_t interval_at = 8;
constexpr std::size_t extended_at = 12;
constexpr std::size_t id_at = 13;
constexpr std::size_t remote_at = 17;
constexpr std::size_t length_at = 18;
constexpr std::size_t reserved_at = 19;
constexpr std::size_t data_at = 21;
constexpr std::size_t send_size = 30;
constexpr Byte with_report = 0x01;
constexpr Byte without_report = 0x03;
constexpr Byte usual_interval = 10;

/// The two short commands end in AA 55.
Probe probe_short(ByteView bytes, std::size_t size) {
    if (bytes.size() < size) return Probe::partial();
    if (bytes[size - 2] == 0xAA && bytes[size - 1] == 0x55) return Probe::packet(size);
    return Probe::invalid({"the command does not end in AA 55", size - 1});
}

[[gnu::always_inline]] inline Probe probe_send(ByteView bytes, Frame& frame) {
    if (bytes.size() <= report_at) return Probe::partial();
    if (bytes[2] != send_start[2])
        return Probe::invalid({"the size byte of a frame must be 1E", 2});
    if (bytes[report_at] != with_report && bytes[report_at] != without_report)
        return Probe::invalid({"the command is not 01 or 03", report_at});
    if (bytes.size() < send_size) return Probe::partial();
    if ((bytes[extended_at] | bytes[remote_at]) > 1) {
        return Probe::invalid({flags_over_1, bytes[extended_at] > 1 ? extended_at : remote_at});
    }
    frame.extended = bytes[extended_at] != 0;
    frame.remote = bytes[remote_at] != 0;
    frame.id = load_little_endian(bytes.subspan<id_at, 4>());
    frame.length = bytes[length_at];
    if (frame.id > max_id(frame.extended)) return Probe::invalid({id_too_large, id_at + 3});
    if (frame.length > max_classic_length) return Probe::invalid({length_over_8, length_at});
    if (load_little_endian(bytes.subspan<reserved_at, 2>()) != 0)
        return Probe::invalid({"the reserved bytes are not 00 00", reserved_at});
    read_classic_data(bytes.subspan(data_at), frame);
    Probe found = Probe::frame(send_size);
    if (damiao::repeat_count_of(bytes) != 1) {
        found.flaw.reason =
            "a command asks the adapter to repeat its frame; the output shows the frame only once";
    }
    return found;
}

[[gnu::always_inline]] inline Probe probe(ByteView bytes, Frame& frame) {
    if (bytes.size() <= function_at) return Probe::partial();
    switch (bytes[function_at]) {
        case send_start[1]: return probe_send(bytes, frame);
        case ask_heartbeat: return probe_short(bytes, heartbeat_size);
        case set_rate: return probe_short(bytes, rate_size);
        default: return Probe::invalid({"the function of this command is unknown", function_at});
    }
}

/// Nothing marks the end of a frame, so only the start of the next shows that it lost or gained
/// bytes. Returns `found` if the frame has its full length.
Probe check_end(ByteView bytes, Probe found, bool last) {
    constexpr std::size_t reach = 8;
    const std::size_t window = send_size + reach + send_start.size();
    if (bytes.size() < window && !last) return Probe::partial();
    const std::size_t next =
        as_text(bytes).substr(0, window).find(as_text(send_start), send_size - reach);
    if (next == std::string_view::npos || bytes.size() == send_size) return found;
    if (next < send_size) return Probe::invalid({"the next frame starts inside this one", next});
    // Known hosts end a frame with 00 or 88. If the stray bytes after it end so, they are its end.
    if (bytes[next - 1] != 0x00 && bytes[next - 1] != 0x88) return found;
    return Probe::invalid({"the frame is longer than 30 bytes", send_size});
}

Fields explain(ByteView record) {
    FieldList fields(record);
    fields.add(1, "start of a command");
    Frame frame;
    if (probe(record, frame).verdict == Probe::Verdict::packet) {
        fields.add(1, record[function_at] == set_rate ? "set the bit rate" : "ask for a heartbeat");
        if (const auto code = damiao::rate_code_of(record)) {
            const bool known = *code < damiao::bitrates.size();
            fields.add(1, known ? format_rate(damiao::bitrates[*code]) : "unknown rate");
        }
        fields.add(2, "end");
    }
    if (record.size() < send_size || !as_text(record).starts_with(as_text(send_start)))
        return fields.take();
    const bool extended = record[extended_at] != 0;
    const bool remote = record[remote_at] != 0;
    fields.add(2, "send a frame");
    fields.add(1, damiao::asks_for_report(record) ? "report the result" : "do not report");
    fields.add(4, fmt::format("repeat count {}", damiao::repeat_count_of(record)));
    fields.add(
        4, fmt::format("repeat interval {}", load_little_endian(record.subspan<interval_at, 4>())));
    fields.add(1, extended ? "extended" : "standard");
    fields.add_id(4, load_little_endian, extended);
    fields.add(1, remote ? "remote frame" : "data frame");
    fields.add(1, fmt::format("length {}", record[length_at]));
    fields.add(2, "reserved");
    fields.add_padded_data(remote ? 0 : record[length_at]);
    fields.add(1, "not checked");
    return fields.take();
}

std::array<Byte, send_size> make_send(const Frame& frame) {
    std::array<Byte, send_size> record{send_start[0], send_start[1], send_start[2], without_report};
    record[count_at] = 1;
    record[interval_at] = usual_interval;
    record[extended_at] = frame.extended ? 1 : 0;
    store_little_endian(std::span{record}.subspan<id_at, 4>(), frame.id);
    record[remote_at] = frame.remote ? 1 : 0;
    record[length_at] = frame.length;
    std::memcpy(&record[data_at], frame.data.data(), frame.payload().size());
    return record;
}

}  // namespace command

/// A record shows which way it went, so an analyst reads both kinds whatever the flow.
class Format : public RecordFormat {
public:
    static constexpr Pause decides_at = Pause::gap;

    explicit Format(const Conversion& conversion) : role_(conversion.role) {}

    bool implicates_previous(Byte first_skipped) const { return !starts_record(first_skipped); }

    [[gnu::always_inline]] Probe probe(ByteView bytes, bool last, Frame& frame) const {
        if (!starts_record(bytes[0]))
            return Probe::invalid({"a report must start with AA, and a command with 55"});
        if (bytes[0] == report::start) return report::probe(bytes, frame);
        const Probe found = command::probe(bytes, frame);
        if (found.verdict != Probe::Verdict::frame || role_ == Role::converter) return found;
        if (bytes.size() > command::send_size && bytes[command::send_size] == command::start)
            return found;
        return command::check_end(bytes, found, last);
    }

private:
    bool starts_record(Byte byte) const {
        return (byte == report::start && role_ != Role::converter) ||
               (byte == command::start && role_ != Role::host);
    }

    Role role_;
};

class DamiaoEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag)) return;
        if (flow() == Flow::to_can) {
            send(command::make_send(frame));
        } else {
            send(damiao::make_report(Kind::received, frame));
        }
    }
};

Fields explain_damiao(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    if (record.empty()) return {};
    if (record[0] == report::start) return report::explain(record);
    return record[0] == command::start ? command::explain(record) : Fields{};
}

}  // namespace

namespace damiao {

Bytes rate_command(std::uint32_t bitrate) {
    const auto code = static_cast<Byte>(std::ranges::find(bitrates, bitrate) - bitrates.begin());
    return {command::start, command::set_rate, code, 0xAA, 0x55};
}

std::optional<Byte> rate_code_of(ByteView record) {
    if (record.size() < command::rate_size || record[0] != command::start ||
        record[command::function_at] != command::set_rate)
        return std::nullopt;
    return record[command::rate_code_at];
}

bool asks_for_report(ByteView command) {
    return command[command::report_at] == command::with_report;
}

std::uint32_t repeat_count_of(ByteView command) {
    return load_little_endian(command.subspan<command::count_at, 4>());
}

Report make_report(Kind kind, const Frame& frame) {
    Report record{report::start, static_cast<Byte>(kind),
                  static_cast<Byte>(frame.length | (frame.extended ? report::format_extended : 0) |
                                    (frame.remote ? report::format_remote : 0))};
    store_little_endian(std::span{record}.subspan<report::id_at, 4>(), frame.id);
    std::memcpy(&record[report::data_at], frame.data.data(), frame.payload().size());
    record.back() = report::end;
    return record;
}

Kind kind_of(ByteView report) {
    return static_cast<Kind>(report[report::kind_at]);
}

bool says_bus_off(ByteView report) {
    return kind_of(report) == Kind::fault && report[report::format_at] == 1;
}

}  // namespace damiao

const Mode modes::damiao = {
    .name = "damiao",
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<DamiaoEncoder>,
    .explain = explain_damiao,
    .detection = Detection{.weigh = bits_per_byte(2)},
};

}  // namespace canfdcom
