#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "logs/writers/writers.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t bytes_per_row = 8;

constexpr std::string_view bold = "1";
constexpr std::string_view dim = "2";
constexpr std::string_view green = "32";
constexpr std::string_view yellow = "33";
constexpr std::string_view cyan = "36";

struct Cell {
    std::string text;
    std::string_view colour{};
};

std::string format_time(std::optional<Timestamp> time) {
    // Only a log with dates gets this far from zero.
    constexpr auto dated = 24h * 365;
    if (!time) return "-";
    if (*time >= dated) return format_local_time(*time);
    if (*time < 0s) return format_seconds(*time);
    return fmt::format("{:02}:{:02}:{:0>9}", *time / 1h, *time / 1min % 60,
                       format_seconds(*time % 1min));
}

std::string format_flags(const Frame& frame) {
    std::string flags = frame.extended ? "EXT" : "STD";
    if (frame.remote) flags += ",RTR";
    if (frame.fd) flags += ",FD";
    if (frame.brs) flags += ",BRS";
    if (frame.esi) flags += ",ESI";
    return flags;
}

std::string printable(ByteView bytes) {
    std::string text(as_text(bytes));
    for (char& c : text) c = is_printable(c) ? c : '.';
    return text;
}

class TableWriter final : public FrameWriter {
public:
    TableWriter(const WriterOptions& options, Output& output)
        : colour_(options.colour), output_(output) {}

    void write(const Frame& frame, const Passage& passage) override {
        const std::string time = format_time(passage.time);
        // The heading waits for the first frame, which shows how wide the times are.
        if (widths_[0] == 0) {
            widths_[0] = std::max<std::size_t>(time.size(), 4);
            write_row({{{"TIME", bold},
                        {"DIR", bold},
                        {"ID", bold},
                        {"FLAGS", bold},
                        {"LEN", bold},
                        {"DATA", bold},
                        {"TEXT", bold}}});
        }
        const bool sent = passage.heading == Heading::sent;
        Row row = {{{time, dim},
                    {std::string(abbreviate(passage.heading)), sent ? yellow : green},
                    {format_id(frame.id, frame.extended), cyan},
                    {format_flags(frame)},
                    {std::to_string(frame.length)}}};
        ByteView data = frame.payload();
        do {
            const ByteView part = data.first(std::min(data.size(), bytes_per_row));
            row[5] = {to_hex(part)};
            row[6] = {printable(part), dim};
            write_row(row);
            row = {};
            data = data.subspan(part.size());
        } while (!data.empty());
    }

private:
    using Row = std::array<Cell, 7>;

    void write_row(const Row& row) {
        std::string line;
        std::size_t owed = 0;  // spaces, written only if text follows them
        for (std::size_t column = 0; column < row.size(); ++column) {
            const Cell& cell = row[column];
            if (!cell.text.empty()) {
                line.append(owed, ' ');
                owed = 0;
                line += colour_ && !cell.colour.empty()
                            ? fmt::format("\x1B[{}m{}\x1B[0m", cell.colour, cell.text)
                            : cell.text;
            }
            owed += std::max(widths_[column], cell.text.size()) - cell.text.size() + 2;
        }
        output_.write(line + '\n');
    }

    bool colour_;
    Output& output_;
    std::array<std::size_t, 7> widths_ = {0, 3, 8, 14, 3, 3 * bytes_per_row - 1, 0};
};

}  // namespace

std::unique_ptr<FrameWriter> make_table_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<TableWriter>(options, output);
}

}  // namespace canfdcom
