// sigrok-cli's UART annotations: `uart-1: AA`, among lines for each bit.

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/char_set.hpp"
#include "capture/tokens/vocabulary.hpp"

namespace canfdcom {
namespace {

constexpr auto npos = std::string_view::npos;

struct Annotation {
    std::string_view decoder;
    std::string_view text;
};

/// Sample numbers may come first; without the sample rate they give no time.
std::optional<Annotation> parse_annotation(std::string_view line) {
    static constexpr CharSet sample_numbers{"0123456789- "};
    line.remove_prefix(sample_numbers.span(line));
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
        if (!annotation || !is_wanted(annotation->decoder, line.number)) return;
        std::string_view text = annotation->text;
        if (text == "0" || text == "1") return;  // most lines are single bits
        Heading heading = Heading::unknown;
        if (const std::size_t colon = text.find(": "); colon != npos) {
            heading = heading_in(text.substr(0, colon));
            text.remove_prefix(colon + 2);
        }
        if (text.size() > 2 && text.starts_with('"') && text.ends_with('"'))
            text = text.substr(1, text.size() - 2);
        read_annotation(text, heading, line);
    }

    void finish() override { release(); }

private:
    void read_annotation(std::string_view text, Heading heading, const Line& line) {
        const auto is = [&](std::string_view words) { return equals_any_case(text, words); };
        if (is("0") || is("1") || is("parity bit") || is("stop bit")) return;
        if (is("start bit")) {
            release();
        } else if (text.size() > 2 &&
                   (to_lower(text).find("error") != npos || starts_with_any_case(text, "break"))) {
            // The mark follows its byte.
            byte_.reset();
            sink().on_fault(
                FaultKind::line_error,
                "the analyser marked a " + to_lower(text) + "; check the baud and parity",
                line.number, heading);
        } else if (text.size() == 2 && hex_pair_value(text.data()) <= 0xFF) {
            release();
            byte_ = {static_cast<Byte>(hex_pair_value(text.data())), heading, line.number};
        } else {
            release();
            report_unreadable(line, "not a byte in hex; give the decoder format=hex", heading);
        }
    }

    void release() {
        if (byte_) {
            sink().on_chunk(
                {{&byte_->value, 1}, {std::nullopt, byte_->heading}, byte_->line, Ending::blind});
        }
        byte_.reset();
    }

    struct HeldByte {
        Byte value;
        Heading heading;
        std::uint64_t line;
    };
    std::optional<HeldByte> byte_;
};

}  // namespace

std::unique_ptr<LineReader> make_sigrok_reader(const LineReader::Setup& setup) {
    return std::make_unique<SigrokReader>(setup);
}

bool is_sigrok_line(std::string_view line) {
    return parse_annotation(line).has_value();
}

}  // namespace canfdcom
