// sigrok-cli's UART annotations: `uart-1: AA`, among lines for each bit.

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/line_reader.hpp"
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
    line.remove_prefix(std::min(line.find_first_not_of("0123456789- "), line.size()));
    const std::size_t colon = line.find(':');
    if (!starts_with_any_case(line, "uart-") || colon == npos || colon < 6 || !is_digit(line[5]))
        return std::nullopt;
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
        Heading heading = Heading::unknown;
        if (const std::size_t colon = text.find(": "); colon != npos) {
            heading = heading_in(text.substr(0, colon));
            text.remove_prefix(colon + 2);
        }
        if (text.size() > 2 && text.starts_with('"') && text.ends_with('"'))
            text = text.substr(1, text.size() - 2);
        read_annotation(to_lower(text), heading, line);
    }

    void finish() override { release(); }

private:
    void read_annotation(const std::string& text, Heading heading, const Line& line) {
        if (text == "0" || text == "1" || text == "parity bit") return;
        if (text == "start bit" || text == "stop bit") {
            if (text == "start bit") release();
        } else if (text.find("error") != npos || text.starts_with("break")) {
            // The mark follows its byte.
            byte_.reset();
            sink().on_fault(FaultKind::line_error,
                            "the analyser marked a " + text + "; check the baud and parity",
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
