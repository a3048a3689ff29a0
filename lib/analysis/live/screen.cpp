#include "analysis/live/screen.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "logs/bus_names.hpp"
#include "text/styles.hpp"

namespace canfdcom {
namespace {

using namespace styles;

constexpr std::size_t most_message_lines = 3;

/// A line of ASCII text in several styles. What does not fit is cut off.
class Line {
public:
    explicit Line(std::size_t columns) : room_(columns) {}

    Line& add(std::string_view text, std::string_view style = plain) {
        text = text.substr(0, room_);
        room_ -= text.size();
        if (style != style_) {
            text_.append(end_of_style()).append(style);
            style_ = style;
        }
        text_ += text;
        return *this;
    }

    std::size_t room() const { return room_; }
    std::string text() const { return text_ + std::string(end_of_style()); }

private:
    std::string_view end_of_style() const { return style_.empty() ? plain : reset; }

    std::size_t room_;
    std::string text_;
    std::string_view style_;
};

template <typename Count>
std::string cells(std::string_view id, std::string_view direction, const Count& count,
                  std::string_view period, std::string_view length) {
    return fmt::format("{:<8}  {:<3}  {:>9}  {:>9}  {:>3} ", id, direction, count, period, length);
}

std::string heading(const BusColumn& buses) {
    return buses.title() + cells("ID", "DIR", "COUNT", "PERIOD/ms", "LEN") + " DATA";
}

bool is_sent(const BusPicture::Rows::value_type& entry) {
    return std::get<3>(entry.first);
}

/// All of a row but its data bytes, each of which brings its own space.
std::string start_of_row(const BusPicture::Rows::value_type& entry, const BusColumn& buses) {
    const BusPicture::Row& row = entry.second;
    return buses.cell(std::get<0>(entry.first)) +
           cells(format_id(row.frame.id, row.frame.extended), is_sent(entry) ? "TX" : "", row.count,
                 row.period ? fmt::format("{:.1f}", *row.period) : "-",
                 std::to_string(row.frame.length)) +
           (row.frame.remote ? " remote request" : "");
}

void add_row(Screen& screen, const BusPicture::Rows::value_type& entry, const BusColumn& buses,
             const ScreenFormat& format, Instant now) {
    constexpr std::string_view ellipsis = " ..";
    constexpr std::size_t byte_width = 3;
    const auto is_before = [&](Instant change) {
        if (now < change) screen.changes_at = earliest({screen.changes_at, change});
        return now < change;
    };
    const BusPicture::Row& row = entry.second;
    const std::string_view usual = format.colour && is_sent(entry) ? cyan : plain;
    const std::string_view style = is_before(row.silent_from()) ? usual : dim;
    const std::string_view fresh = format.colour ? yellow_inverse : inverse;

    Line line(format.columns);
    line.add(start_of_row(entry, buses), style);
    const ByteView data = row.frame.payload();
    for (std::size_t at = 0; at < data.size(); ++at) {
        if (line.room() < (at + 1 < data.size() ? 2 : 1) * byte_width) {
            line.add(ellipsis, style);
            break;
        }
        line.add(" ", style)
            .add(to_hex(data.subspan(at, 1)), is_before(row.fresh_until[at]) ? fresh : style);
    }
    screen.lines.push_back(line.text());
}

std::string status_of(const BusPicture& picture) {
    const auto percent = [](std::optional<double> load) {
        return load ? fmt::format("{:.0f}%", 100 * *load) : "-";
    };
    const BusPicture::Rates rates = picture.rates();
    return fmt::format("{} frames/s   bus load {}   serial load {}   {}", rates.frames,
                       percent(rates.bus_load), percent(rates.serial_load),
                       count_of(picture.faults, "fault"));
}

std::string describe_hidden(std::size_t rows, bool has_more) {
    return fmt::format("{}{} {} not fit", has_more ? "over " : "", count_of(rows, "more row"),
                       rows == 1 ? "does" : "do");
}

/// Lines are measured in bytes, since no character takes more columns than it has bytes.
std::vector<std::string> wrap(std::string_view text, std::size_t columns, std::size_t most_lines) {
    std::vector<std::string> lines;
    while (!text.empty() && lines.size() < most_lines) {
        std::size_t size = std::min(text.size(), columns);
        const std::size_t space = text.rfind(' ', size);
        if (size < text.size() && space != std::string_view::npos && space > 0) size = space;
        while (size > 0 && size < text.size() && utf8_length(text.substr(size)) == 0) --size;
        lines.emplace_back(text.substr(0, size));
        text = trim_left(text.substr(size));
    }
    return lines;
}

}  // namespace

Screen draw_screen(const BusPicture& picture, const ScreenFormat& format, Instant now) {
    const std::vector<std::string> message = wrap(escape_controls(picture.message), format.columns,
                                                  std::min(most_message_lines, format.lines / 4));
    const std::size_t table_end = format.lines - message.size();
    const BusColumn buses(picture.rows());
    Screen screen;
    screen.lines = {Line(format.columns).add(status_of(picture)).text(),
                    Line(format.columns).add(heading(buses), bold).text()};

    std::size_t hidden = picture.rows().size();
    for (const auto& entry : picture.rows()) {
        const bool is_last = hidden == 1 && !picture.has_more_rows();
        if (screen.lines.size() + (is_last ? 1 : 2) > table_end) break;
        add_row(screen, entry, buses, format, now);
        --hidden;
    }
    if (hidden > 0) {
        const std::string note = describe_hidden(hidden, picture.has_more_rows());
        screen.lines.push_back(Line(format.columns).add(note, bold).text());
    }
    screen.lines.resize(table_end);
    screen.lines.insert(screen.lines.end(), message.begin(), message.end());
    return screen;
}

std::string draw_final_table(const BusPicture& picture) {
    if (picture.rows().empty()) return {};
    const BusColumn buses(picture.rows());
    std::string text = heading(buses) + '\n';
    for (const auto& entry : picture.rows()) {
        const std::string row =
            start_of_row(entry, buses) + ' ' + to_hex(entry.second.frame.payload());
        text += fmt::format("{}\n", trim(row));
    }
    if (picture.has_more_rows())
        text += fmt::format("IDs beyond the first {} are left out\n", BusPicture::most_rows);
    return text;
}

}  // namespace canfdcom
