#include "codec/modes/robotell.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/record_scanner.hpp"

namespace canfdcom {
namespace {

constexpr Byte start = 0xAA;
constexpr Byte end = 0x55;
constexpr Byte escape = 0xA5;
constexpr std::size_t mark_size = 2;

constexpr std::size_t data_at = 4;
constexpr std::size_t length_at = 12;
constexpr std::size_t channel_at = 13;
constexpr std::size_t extended_at = 14;
constexpr std::size_t remote_at = 15;
constexpr std::size_t sum_at = 16;

constexpr Byte can_channel = 0x00;
constexpr Byte settings_channel = 0xFF;

/// What lies between the marks, without escapes.
using Body = std::array<Byte, sum_at + 1>;
using Escaped = std::array<Byte, 2 * Body{}.size() + 2 * mark_size>;

constexpr bool needs_escape(Byte byte) {
    return byte == start || byte == end || byte == escape;
}

using BodyView = std::span<const Byte, Body{}.size()>;

/// The sum of the bytes before the checksum. It is above 0xFFFF if one of them needs an escape.
[[gnu::always_inline]] inline unsigned weigh(BodyView body) {
    static constexpr auto weights = [] {
        std::array<unsigned, 256> table{};
        for (unsigned byte = 0; byte < table.size(); ++byte)
            table[byte] = byte + (needs_escape(static_cast<Byte>(byte)) ? 0x10000 : 0);
        return table;
    }();
    unsigned sum = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < sum_at; ++i) sum += weights[body[i]];
    return sum;
}

Byte sum_of(BodyView body) {
    return static_cast<Byte>(weigh(body));
}

/// Where a byte of the body starts in the record, which may be cut short.
std::size_t place_of(ByteView record, std::size_t index) {
    std::size_t at = mark_size;
    for (; index > 0 && at < record.size(); --index) at += record[at] == escape ? 2 : 1;
    return std::min(at, record.size());
}

/// Fills `body` from the bytes after the start mark. The size is where the end mark belongs.
Probe unescape(ByteView bytes, Body& body) {
    std::size_t at = mark_size;
    for (Byte& byte : body) {
        const bool escaped = at < bytes.size() && bytes[at] == escape;
        if (escaped) ++at;
        if (at >= bytes.size()) return Probe::partial();
        byte = bytes[at];
        if (needs_escape(byte) != escaped) {
            return Probe::invalid(
                {"the escape byte A5 must come before each AA, 55 and A5, and nowhere else", at});
        }
        ++at;
    }
    return Probe::frame(at);
}

[[gnu::always_inline]] inline void read_body(BodyView body, Frame& frame) {
    frame.id = load_little_endian(body.first<4>());
    frame.extended = body[extended_at] != 0;
    frame.remote = body[remote_at] != 0;
    frame.length = body[length_at];
    std::memcpy(frame.data.data(), &body[data_at], max_classic_length);
}

struct Format : RecordFormat {
    explicit Format(const Conversion& /*conversion*/) {}

    [[gnu::always_inline]] static Probe probe(ByteView bytes, bool /*last*/, Frame& frame) {
        constexpr std::string_view bad_start = "a record must start with AA AA";
        if (bytes[0] != start) return Probe::invalid({bad_start});
        if (bytes.size() < mark_size) return Probe::partial();
        if (bytes[1] != start) return Probe::invalid({bad_start, 1});
        // Most records have no escape, and are read where they are.
        if (constexpr std::size_t plain_end = mark_size + Body{}.size();
            bytes.size() >= plain_end) {
            const BodyView body = bytes.subspan<mark_size, Body{}.size()>();
            if (const unsigned weight = weigh(body);
                weight <= 0xFFFF && !needs_escape(body[sum_at]))
                return check(bytes, plain_end, body, static_cast<Byte>(weight), frame);
        }
        Body body{};
        const Probe inside = unescape(bytes, body);
        return inside.is_record() ? check(bytes, inside.size, body, sum_of(body), frame) : inside;
    }

    [[gnu::always_inline]] static Probe check(ByteView bytes, std::size_t body_end, BodyView body,
                                              Byte sum, Frame& frame) {
        const std::size_t size = body_end + mark_size;
        if (bytes.size() < size) return Probe::partial();
        if (bytes[body_end] != end || bytes[body_end + 1] != end) {
            return Probe::invalid({"the record does not end in 55 55",
                                   bytes[body_end] != end ? body_end : body_end + 1});
        }
        if (sum != body[sum_at]) return Probe::invalid(wrong_checksum(body_end - 1));

        read_body(body, frame);
        if (body[channel_at] == settings_channel) return Probe::packet(size);
        const auto invalid = [&](std::string_view reason, std::size_t index) {
            return Probe::invalid({reason, place_of(bytes, index)});
        };
        if (body[channel_at] != can_channel)
            return invalid("the channel is not 00 or FF", channel_at);
        if ((body[extended_at] | body[remote_at]) > 1) {
            return invalid(flags_over_1, body[extended_at] > 1 ? extended_at : remote_at);
        }
        if (frame.length > max_classic_length) return invalid(length_over_8, length_at);
        if (frame.id > max_id(frame.extended)) return invalid(id_too_large, 3);
        return Probe::frame(size);
    }
};

ByteView write_record(const Frame& frame, Byte channel, Escaped& record) {
    Body body{};
    store_little_endian(std::span{body}.first<4>(), frame.id);
    std::memcpy(&body[data_at], frame.data.data(), frame.payload().size());
    body[length_at] = frame.length;
    body[channel_at] = channel;
    body[extended_at] = frame.extended ? 1 : 0;
    body[remote_at] = frame.remote ? 1 : 0;
    body[sum_at] = sum_of(body);

    Byte* out = std::fill_n(record.data(), mark_size, start);
    for (const Byte byte : body) {
        if (needs_escape(byte)) *out++ = escape;
        *out++ = byte;
    }
    return {record.data(), std::fill_n(out, mark_size, end)};
}

class RobotellEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (require_classic(frame, tag)) send(write_record(frame, can_channel, record_));
    }

private:
    Escaped record_{};
};

std::string describe_setting(const Frame& setting) {
    switch (setting.id) {
        case robotell::bitrate_id:
            if (setting.remote) return "the bit rate";
            return "bit rate " +
                   format_rate(load_little_endian(std::span{setting.data}.first<4>()));
        case robotell::retransmit_id:
            if (setting.remote) return "retransmission";
            return setting.data[0] != 0 ? "retransmit" : "single-shot";
        case robotell::serial_number_id:
        case robotell::serial_number_id + 1: return "serial number";
        default: return format_id(setting.id, true);
    }
}

Fields explain_robotell(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    if (record.size() < mark_size || record[0] != start || record[1] != start) return {};
    FieldList fields(record);
    fields.add(mark_size, "start");
    Body body{};
    if (!unescape(record, body).is_record()) return fields.take();
    Frame frame;
    read_body(body, frame);
    std::size_t index = 0;
    const auto add = [&](std::size_t count, const std::string& label) {
        const std::size_t size = place_of(record, index + count) - place_of(record, index);
        fields.add(size, label + (size > count ? ", with A5 as an escape" : ""));
        index += count;
    };
    const bool is_setting = body[channel_at] == settings_channel;
    const std::size_t used = frame.remote ? 0 : std::min<std::size_t>(frame.length, 8);
    add(4, is_setting ? "setting: " + describe_setting(frame)
                      : "ID " + format_id(frame.id, frame.extended));
    add(used, is_setting ? "value" : "data");
    add(max_classic_length - used, "padding");
    add(1, fmt::format("length {}", frame.length));
    add(1, is_setting ? "channel: settings" : "channel: CAN");
    add(1, frame.extended ? "extended" : "standard");
    if (is_setting) {
        add(1, frame.remote ? "read" : "write, or answer");
    } else {
        add(1, frame.remote ? "remote frame" : "data frame");
    }
    add(1, fmt::format("checksum: expected {:02X}, found {:02X}", sum_of(body), body[sum_at]));
    fields.add_expected("end", end);
    fields.add_expected("end", end);
    return fields.take();
}

constexpr const char* layout_text = R"(# The frames of the mode robotell.
format = 1
record = [
  { constant = "AA AA" },
  { size = 4, order = "little", id = "all" },
  { data = 8 },
  { size = 1, length = "all" },
  { constant = "00" },
  { size = 1, extended = 0 },
  { size = 1, remote = 0 },
  { check = "sum", covers = [2, 7] },
  { constant = "55 55" },
]
escape = { byte = "A5", before = "AA 55 A5", covers = [2, 8] }
)";

}  // namespace

Bytes robotell::make_packet(const Frame& setting) {
    Escaped record{};
    const ByteView bytes = write_record(setting, settings_channel, record);
    return {bytes.begin(), bytes.end()};
}

std::optional<Frame> robotell::read_packet(ByteView record) {
    Frame setting;
    if (record.empty() || Format::probe(record, true, setting).verdict != Probe::Verdict::packet)
        return std::nullopt;
    setting.length = std::min<Byte>(setting.length, max_classic_length);
    return setting;
}

const Mode modes::robotell = {
    .name = "robotell",
    .make_decoder = construct<RecordScanner<Format>>,
    .make_encoder = construct<RobotellEncoder>,
    .explain = explain_robotell,
    .detection = Detection{.weigh = always(50)},
    .as_layout = always(layout_text),
};

}  // namespace canfdcom
