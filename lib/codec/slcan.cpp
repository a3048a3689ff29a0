// slcan: a line of text a frame, such as `t1232AABB` and CR. Commands and their replies are
// packets.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/buffered_decoder.hpp"
#include "codec/info_byte.hpp"
#include "codec/mode_codec.hpp"

namespace canfdcom {
namespace {

constexpr char bell = '\a';
constexpr std::size_t stamp_digits = 4;
constexpr std::size_t longest_line = 1 + 8 + 1 + 2 * max_fd_length + stamp_digits;

constexpr std::size_t id_digits(bool extended) {
    return extended ? 8 : 3;
}

bool read_letter(char letter, Frame& frame) {
    const char kind = to_lower(letter);
    frame.extended = kind != letter;
    frame.remote = kind == 'r';
    frame.brs = kind == 'b';
    frame.fd = kind == 'd' || frame.brs;
    return kind == 't' || frame.remote || frame.fd;
}

std::optional<Flaw> read_frame(std::string_view line, Frame& frame) {
    if (!read_letter(line[0], frame)) return Flaw{"neither an SLCAN frame nor a command"};
    const auto* const stray = std::find_if_not(line.begin() + 1, line.end(), is_hex);
    if (stray != line.end()) {
        return Flaw{"an SLCAN frame holds only hex digits",
                    static_cast<std::size_t>(stray - line.begin())};
    }
    const std::size_t dlc_at = 1 + id_digits(frame.extended);
    if (line.size() <= dlc_at) return Flaw{"the line ends before the length", line.size() - 1};
    frame.id = *parse_hex_number(line.substr(1, dlc_at - 1));
    if (frame.id > max_id(frame.extended)) return Flaw{id_too_large, 1};
    frame.length = length_of_dlc[hex_value(line[dlc_at])];
    if (frame.length > max_length(frame.fd)) return Flaw{"the length is over 8", dlc_at};

    const std::string_view digits = line.substr(dlc_at + 1);
    const std::size_t size = frame.payload().size();
    if (digits.size() != 2 * size && digits.size() != 2 * size + stamp_digits) {
        return Flaw{"the data does not have the stated length", dlc_at};
    }
    for (std::size_t i = 0; i < size; ++i)
        frame.data[i] = static_cast<Byte>(hex_pair_value(&digits[2 * i]));
    return std::nullopt;
}

struct Command {
    std::string_view letters;
    std::size_t most_digits;
    std::string_view meaning;
};

constexpr std::array<Command, 12> commands = {{
    {"O", 0, "open the channel"},
    {"L", 0, "open the channel, listening only"},
    {"C", 0, "close the channel"},
    {"S", 1, "bit rate"},
    {"s", 4, "BTR0 and BTR1"},
    {"Y", 1, "data bit rate"},
    {"Zz", 1, "time stamps on or off, or a frame acknowledged"},
    {"Vv", 4, "version"},
    {"N", 4, "serial number"},
    {"F", 2, "status flags"},
    {"Mm", 8, "acceptance code or mask"},
    {"AXUWQP", 1, "adapter option"},
}};

const Command* find_command(std::string_view line) {
    const std::string_view value = line.substr(1);
    for (const Command& command : commands) {
        if (command.letters.find(line[0]) == std::string_view::npos) continue;
        const bool well_formed = line[0] == 'N' ? std::ranges::all_of(value, is_printable)
                                                : std::ranges::all_of(value, is_hex);
        // A lone A is as likely the last digit of a frame that was cut off.
        const bool complete = !value.empty() || line[0] != 'A';
        return well_formed && complete && value.size() <= command.most_digits ? &command : nullptr;
    }
    return nullptr;
}

bool ends_line(Byte byte) {
    return byte == '\r' || byte == '\n' || byte == bell;
}

class SlcanDecoder final : public BufferedDecoder {
public:
    SlcanDecoder(const Conversion& conversion, Flow /*flow*/, FrameSink& sink)
        : BufferedDecoder(sink), salvages_(conversion.role != Role::converter) {}

private:
    void scan(std::optional<Pause> pause) override {
        while (pending() > 0) {
            const ByteView window = rest().first(std::min(pending(), 2 * longest_line));
            const std::size_t size = std::ranges::find_if(window, ends_line) - window.begin();
            if (size == 2 * longest_line) {
                skip(longest_line, {"the line is too long for SLCAN", 0, FaultKind::too_long});
                in_long_line_ = true;
            } else if (size < window.size() || pause == Pause::end) {
                read_line(as_text(window.first(size)), size < window.size() ? 1 : 0);
            } else {
                break;
            }
        }
    }

    void read_line(std::string_view line, std::size_t terminator) {
        const bool starts_line = !std::exchange(in_long_line_, false);
        if (line.empty()) {
            const Record record = take(terminator);
            if (record.bytes[0] == bell) sink().on_packet(record);
            return;
        }
        const std::optional<Flaw> flaw = read_frame(line, frame_);
        if (starts_line && !flaw) {
            sink().on_frame(frame_, take(line.size() + terminator));
        } else if (starts_line && find_command(line) != nullptr) {
            sink().on_packet(take(line.size() + terminator));
        } else {
            salvage(line, terminator, flaw.value_or(cut_short));
        }
    }

    /// Noise or a lost CR must not take the next frame along. Only letters that are no hex
    /// digits show where it starts.
    void salvage(std::string_view line, std::size_t terminator, const Flaw& flaw) {
        const std::size_t start = line.find_last_of("tTrR");
        if (salvages_ && start != std::string_view::npos &&
            !read_frame(line.substr(start), frame_)) {
            skip(start, flaw);
            sink().on_frame(frame_, take(line.size() - start + terminator));
        } else {
            skip(line.size() + terminator, terminator == 0 ? cut_short : flaw);
            report_skipped();
        }
    }

    bool salvages_;
    bool in_long_line_ = false;
    Frame frame_;
};

class SlcanEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t /*tag*/) override {
        const std::string_view letters = frame.extended ? "TRDB" : "trdb";
        std::array<char, longest_line> line{letters[frame.brs      ? 3
                                                    : frame.fd     ? 2
                                                    : frame.remote ? 1
                                                                   : 0]};
        char* out = line.data() + 1;
        for (std::size_t digit = id_digits(frame.extended); digit-- > 0;) {
            *out++ = hex_digits[frame.id >> 4 * digit & 15];
        }
        *out++ = hex_digits[dlc_within(frame.length)];
        out = put_hex(out, frame.payload());
        *out++ = '\r';
        send(as_bytes({line.data(), out}));
    }
};

Fields explain_slcan(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    const std::string_view line =
        as_text({record.begin(), std::ranges::find_if(record, ends_line)});
    FieldList fields(record);
    Frame frame;
    if (!line.empty() && !read_frame(line, frame)) {
        fields.add(1, fmt::format("'{}': {}, {}", line[0], describe_type(frame),
                                  frame.remote ? "remote" : "data"));
        fields.add(id_digits(frame.extended), "ID " + format_id(frame.id, frame.extended));
        fields.add(1, "length: " + count_of(frame.length, "byte"));
        fields.add(2 * frame.payload().size(), "data");
        if (fields.rest().size() >= stamp_digits) fields.add(stamp_digits, "time stamp");
    } else if (!line.empty()) {
        const Command* command = find_command(line);
        fields.add(line.size(), command != nullptr
                                    ? fmt::format("{}: {}", cite(line), command->meaning)
                                    : cite(line));
    }
    if (!fields.rest().empty()) fields.add(1, fields.rest()[0] == bell ? "refused" : "end of line");
    return fields.take();
}

}  // namespace

const ModeCodec slcan_codec = {construct<Decoder, SlcanDecoder>, construct<Encoder, SlcanEncoder>,
                               explain_slcan};

}  // namespace canfdcom
