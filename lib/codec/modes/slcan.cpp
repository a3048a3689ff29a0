// slcan: a line of text a frame, such as `t1232AABB` and CR. Commands and their replies are
// packets.

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/buffered_decoder.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/modes/slcan_clock.hpp"
#include "codec/modes/slcan_line.hpp"

namespace canfdcom {
namespace {

using namespace slcan;

constexpr char bell = '\a';

bool ends_line(Byte byte) {
    return byte == '\r' || byte == '\n' || byte == bell;
}

class SlcanDecoder final : public BufferedDecoder {
public:
    SlcanDecoder(const Conversion& conversion, Flow /*flow*/, DecoderSink& sink)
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
            pass_on(take(line.size() + terminator));
        } else if (starts_line && !meaning_of_command(line).empty()) {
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
            pass_on(take(line.size() - start + terminator));
        } else {
            skip(line.size() + terminator, terminator == 0 ? cut_short : flaw);
            report_skipped();
        }
    }

    void pass_on(const Record& record) { emit(frame_, record, clock_.read(frame_, record.bytes)); }

    SlcanClock clock_;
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
        constexpr std::array trailers = {"", "time stamp", "filler", "time stamp or filler"};
        fields.add(line.size() + fields.rest().size() - record.size(),
                   trailers[static_cast<std::size_t>(trailer_of(line, frame))]);
    } else if (!line.empty()) {
        const std::string_view meaning = meaning_of_command(line);
        fields.add(line.size(),
                   fmt::format("{}{}{}", cite(line), meaning.empty() ? "" : ": ", meaning));
    }
    if (!fields.rest().empty()) fields.add(1, fields.rest()[0] == bell ? "refused" : "end of line");
    return fields.take();
}

}  // namespace

const Mode modes::slcan = {
    .name = "slcan",
    .fd = Mode::Fd::if_set,
    .is_text = true,
    .make_decoder = construct<SlcanDecoder>,
    .make_encoder = construct<SlcanEncoder>,
    .explain = explain_slcan,
    .detection = Detection{.weigh = bits_per_byte(4), .packets_are_text = true},
};

}  // namespace canfdcom
