#include "codec/layout/line_codec.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/buffered_decoder.hpp"
#include "codec/layout/wrapping_clock.hpp"

namespace canfdcom::layout {
namespace {

using Kind = LineStep::Kind;

constexpr std::size_t longest_line = LinePattern::longest_line;

bool ends_line(Byte byte) {
    return byte == '\r' || byte == '\n';
}

std::string_view line_in(ByteView record) {
    return as_text({record.begin(), std::ranges::find_if(record, ends_line)});
}

/// A frame may be held for longer than its line. Buses beyond the limit have no name.
std::string_view lasting_name(std::string_view bus) {
    constexpr std::size_t most_buses = 256;
    static std::set<std::string, std::less<>> names;
    if (bus.empty()) return {};
    if (const auto known = names.find(bus); known != names.end()) return *known;
    return names.size() < most_buses ? std::string_view{*names.emplace(bus).first} : "";
}

class LineDecoder final : public BufferedDecoder {
public:
    LineDecoder(std::shared_ptr<const LineCodec> codec, Role role, Flow flow, DecoderSink& sink)
        : BufferedDecoder(sink), codec_(std::move(codec)), role_(role), flow_(flow) {}

private:
    void scan(std::optional<Pause> pause) override {
        while (pending() > 0) {
            const ByteView window = rest().first(std::min(pending(), longest_line + 1));
            const std::string_view line = line_in(window);
            if (line.size() > longest_line) {
                skip(longest_line, {"the line is too long", 0, FaultKind::too_long});
                in_long_line_ = true;
            } else if (line.size() < window.size() || pause == Pause::end) {
                read_line(line, line.size() < window.size());
            } else {
                break;
            }
        }
        if (pause == Pause::end) is_first_line_ = true;
    }

    void read_line(std::string_view line, bool has_end) {
        const std::size_t size = line.size() + (has_end ? 1 : 0);
        const bool is_first = std::exchange(is_first_line_, false);
        if (std::exchange(in_long_line_, false)) return reject(size, cut_short);
        if (trim(line).empty()) {
            take(size);
        } else if (codec_->skips(line)) {
            sink().on_packet(take(size));
        } else if (const LineMatch match = match_first(codec_->patterns(), line, values_);
                   !match.is_frame()) {
            const Flaw flaw = has_end ? Flaw{match.reason, match.column} : cut_short;
            if (!has_end || !salvage(line, flaw)) reject(size, flaw);
        } else if (is_first && role_ == Role::host && may_lack_start(line)) {
            reject(size, {"the start of the first line may be missing", 0, FaultKind::incomplete});
        } else if (has_end || !may_lack_end(line)) {
            pass_on(take(size));
        } else {
            reject(size, cut_short);
        }
    }

    void pass_on(const Record& record) {
        // A converter that reports what it has transmitted must not make us hear it again.
        const bool is_report = flow_ == Flow::from_can && values_.direction == Direction::sent;
        if (is_report && role_ == Role::host) return sink().on_packet(record);
        FrameEvent& event = next_event();
        event.direction = values_.direction;
        event.bus = lasting_name(values_.bus);
        if (values_.time)
            values_.time = clock_.read(*values_.time, values_.is_time_of_day ? 24h : 0h);
        emit(values_.frame, record, values_.time);
    }

    void reject(std::size_t size, const Flaw& flaw) {
        skip(size, flaw);
        report_skipped();
    }

    /// A port that is opened in the middle of a line can get the last digits of an ID.
    bool may_lack_start(std::string_view line) const {
        const auto digits = std::ranges::find_if_not(line, is_hex) - line.begin();
        const auto starts_with_id = [](const LinePattern& pattern) {
            return pattern.steps()[0].kind == Kind::id && pattern.steps()[0].digits == 0;
        };
        return digits != 3 && digits != 8 && !line.starts_with("0x") &&
               std::ranges::any_of(codec_->patterns(), starts_with_id);
    }

    bool may_lack_end(std::string_view line) const {
        const auto has_length = [](const LinePattern& pattern) {
            return pattern.has(Kind::length) || pattern.has(Kind::dlc);
        };
        const bool is_full = values_.frame.length == max_length(values_.frame.fd) ||
                             std::ranges::all_of(codec_->patterns(), has_length);
        return !is_full || line.size() < 2 || !is_hex(line[line.size() - 2]);
    }

    /// Noise or a lost line end must not take the next frame along. Only text that data cannot
    /// have shows where that frame starts.
    bool salvage(std::string_view line, const Flaw& flaw) {
        for (const LinePattern& pattern : codec_->patterns()) {
            const std::string& start = pattern.steps()[0].text;
            if (role_ == Role::converter || pattern.steps()[0].kind != Kind::literal ||
                std::ranges::all_of(start, is_hex))
                continue;
            const std::size_t at = line.rfind(start);
            if (at == 0 || at == std::string_view::npos ||
                !match_first(codec_->patterns(), line.substr(at), values_).is_frame())
                continue;
            skip(at, flaw);
            pass_on(take(line.size() - at + 1));
            return true;
        }
        return false;
    }

    std::shared_ptr<const LineCodec> codec_;
    Role role_;
    Flow flow_;
    WrappingClock clock_;
    bool is_first_line_ = true;
    bool in_long_line_ = false;
    LineValues values_;
};

}  // namespace

bool LineCodec::skips(std::string_view line) const {
    if (format_.skipped_lines.empty()) return false;
    LineValues unused;
    return match_first(format_.skipped_lines, line, unused).fits();
}

bool LineCodec::carries_fd() const {
    return std::ranges::any_of(format_.lines, [](const LinePattern& pattern) {
        return pattern.type().fd != false || pattern.has(Kind::fd);
    });
}

ByteView LineCodec::write(const Frame& frame, Direction direction, Buffer& buffer) const {
    LineValues values;
    values.frame = frame;
    values.frame.esi = false;
    values.direction = direction;
    LineValues read;
    for (const LinePattern& pattern : format_.lines) {
        char* const end = pattern.write(values, buffer.data());
        const std::string_view line{buffer.data(), end};
        if (!skips(line) && match_first(format_.lines, line, read).is_frame() &&
            read.frame == values.frame)
            return as_bytes({buffer.data(), std::ranges::copy(line_end_, end).out});
    }
    return {};
}

Fields LineCodec::explain(ByteView record) const {
    const std::string_view line = line_in(record);
    Fields fields;
    LineValues unused;
    // The pattern that reads the line, or else one that fits it.
    const auto pattern = std::ranges::max_element(format_.lines, {}, [&](const LinePattern& tried) {
        return std::min(tried.match(line, unused).verdict, LineMatch::Verdict::wrong);
    });
    if (!skips(line)) fields = pattern->explain(line);
    if (fields.empty() && !line.empty()) fields.push_back({0, line.size(), cite(line)});
    if (line.size() < record.size()) fields.push_back({line.size(), 1, "end of line"});
    return fields;
}

std::unique_ptr<Decoder> make_line_decoder(std::shared_ptr<const LineCodec> codec, Role role,
                                           Flow flow, DecoderSink& sink) {
    return std::make_unique<LineDecoder>(std::move(codec), role, flow, sink);
}

}  // namespace canfdcom::layout
