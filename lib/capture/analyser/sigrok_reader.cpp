// sigrok-cli's UART annotations: `uart-1: AA`, among lines for each bit.

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/char_set.hpp"
#include "capture/tokens/vocabulary.hpp"

namespace canfdcom {
namespace {

struct Annotation {
    std::string_view decoder;
    std::string_view text;
};

/// Sample numbers may come first; without the sample rate they give no time.
std::string_view without_sample_numbers(std::string_view line) {
    static constexpr CharSet sample_numbers{"0123456789- "};
    line.remove_prefix(sample_numbers.span(line));
    return line;
}

inline std::optional<Annotation> parse_annotation(std::string_view line) {
    line = without_sample_numbers(line);
    if (!starts_with_any_case(line, "uart-")) return std::nullopt;
    std::size_t colon = 5;
    while (colon < line.size() && line[colon] != ':') ++colon;
    if (colon == line.size() || !is_digit(line[5])) return std::nullopt;
    return Annotation{line.substr(0, colon), trim(line.substr(colon + 1))};
}

class SigrokReader final : public LineReader {
public:
    using LineReader::LineReader;

    void read(const Line& line) override {
        if (rejects_long_line(line)) return;
        const auto annotation = parse_annotation(line.text);
        if (!annotation) return pass_over(line);
        has_annotations_ = true;
        std::string_view text = annotation->text;
        if (text == "0" || text == "1") return;  // most lines are single bits
        if (!is_wanted(annotation->decoder, line.number)) return;
        Direction direction = Direction::unknown;
        if (const std::size_t colon = text.find(": "); colon != npos) {
            direction = direction_in(text.substr(0, colon));
            text.remove_prefix(colon + 2);
        }
        if (text.size() > 2 && text.starts_with('"') && text.ends_with('"'))
            text = text.substr(1, text.size() - 2);
        read_annotation(text, direction, line);
    }

    void finish() override { release(); }

    Message why_no_bytes() const override {
        return has_other_lines_ && !has_annotations_ ? "no line is a UART annotation of sigrok"
                                                     : "";
    }

private:
    void pass_over(const Line& line) {
        has_other_lines_ |= !trim(line.text).empty();
        if (!starts_with_any_case(without_sample_numbers(line.text), "uart-")) return;
        release();
        report_unreadable(line, "the line may hold data, but is not readable as an annotation");
    }

    void read_annotation(std::string_view text, Direction direction, const Line& line) {
        const auto is = [&](std::string_view words) { return equals_any_case(text, words); };
        if (is("0") || is("1") || is("parity bit") || is("stop bit")) return;
        if (is("start bit")) {
            release();
        } else if (text.size() > 2 &&
                   (to_lower(text).contains("error") || starts_with_any_case(text, "break"))) {
            // The mark follows its byte.
            byte_.reset();
            sink().on_fault(
                FaultKind::line_error,
                "the analyser marked a " + to_lower(text) + "; check the baud rate and parity",
                line.number, direction);
        } else if (text.size() == 2 && hex_pair_value(text.data()) <= 0xFF) {
            release();
            byte_ = {static_cast<Byte>(hex_pair_value(text.data())), direction, line.number};
        } else {
            release();
            report_unreadable(line, "not a byte in hex; run sigrok's UART decoder with format=hex",
                              direction);
        }
    }

    void release() {
        if (byte_) {
            sink().on_chunk(
                {{&byte_->value, 1}, {std::nullopt, byte_->direction}, byte_->line, Ending::blind});
        }
        byte_.reset();
    }

    struct HeldByte {
        Byte value;
        Direction direction;
        std::uint64_t line;
    };
    std::optional<HeldByte> byte_;
    bool has_annotations_ = false;
    bool has_other_lines_ = false;
};

}  // namespace

std::unique_ptr<LineReader> make_sigrok_reader(const LineReader::Setup& setup) {
    return std::make_unique<SigrokReader>(setup);
}

bool is_sigrok_line(std::string_view line) {
    return parse_annotation(line).has_value();
}

}  // namespace canfdcom
