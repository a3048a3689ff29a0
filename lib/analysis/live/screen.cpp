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

/// A line of text in several styles, measured in bytes. What does not fit is cut off.
class Line {
public:
    explicit Line(std::size_t columns) : room_(columns) {}

    Line& add(std::string_view text, std::string_view style = plain) {
        std::size_t size = std::min(room_, text.size());
        while (size > 0 && size < text.size() && utf8_length(text.substr(size)) == 0) --size;
        text = text.substr(0, size);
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

using Entry = BusPicture::Rows::value_type;

constexpr std::size_t byte_width = 3;

/// `age` is left out unless it is given.
template <typename Count>
std::string cells(std::string_view id, std::string_view direction, const Count& count,
                  std::string_view period, std::optional<std::string_view> age,
                  std::string_view length) {
    return fmt::format("{:<8}  {:<3}  {:>9}  {:>9}  {}{:>3} ", id, direction, count, period,
                       age ? fmt::format("{:>5}  ", *age) : "", length);
}

std::string start_of_heading(const BusColumn& buses, bool has_age) {
    using Cell = std::optional<std::string_view>;
    return buses.title() +
           cells("ID", "DIR", "COUNT", "PERIOD/ms", has_age ? Cell{"AGE"} : Cell{}, "LEN");
}

bool is_sent(const Entry& entry) {
    return std::get<3>(entry.first);
}

/// All of a row but its data bytes, each of which brings its own space.
std::string start_of_row(const Entry& entry, const BusColumn& buses,
                         std::optional<std::string_view> age) {
    const BusPicture::Row& row = entry.second;
    return buses.cell(std::get<0>(entry.first)) +
           cells(format_id(row.frame.id, row.frame.extended), is_sent(entry) ? "TX" : "", row.count,
                 row.period ? fmt::format("{:.1f}", *row.period) : "-", age,
                 std::to_string(row.frame.length)) +
           (row.frame.remote ? " remote request" : "");
}

/// The lines below a row. Each ends in LF.
std::string values_of(const Entry& entry, std::size_t columns) {
    std::string text;
    for (const Decoded& decoded : entry.second.values.messages())
        append_value_lines(text, decoded, columns);
    return text;
}

/// What scrolls: the row of an ID, or one line of its values.
struct ListItem {
    const Entry* entry;
    std::string values{};
};

/// Draws rows into a screen.
class RowPainter {
public:
    RowPainter(Screen& screen, const BusColumn& buses, const ScreenFormat& format, Instant now)
        : screen_(screen), buses_(buses), format_(format), now_(now) {}

    std::string heading() const { return start_of_heading(buses_, has_age_) + " DATA"; }

    /// How many lines the row needs for all of its data.
    std::size_t lines_of(const Entry& entry) const {
        const std::size_t size = std::max<std::size_t>(entry.second.frame.payload().size(), 1);
        return (size - 1) / bytes_in_line(size) + 1;
    }

    /// Unless it `wraps`, data that does not fit in one line is cut off.
    void add(const Entry& entry, bool wraps) {
        constexpr std::string_view ellipsis = " ..";
        const BusPicture::Row& row = entry.second;
        const std::string_view usual = format_.colour && is_sent(entry) ? cyan : plain;
        const std::string_view style = is_before(row.silent_from()) ? usual : dim;
        const std::string_view fresh = format_.colour ? yellow_inverse : inverse;

        Line line(format_.columns);
        line.add(
            has_age_ ? start_of_row(entry, buses_, age_of(row)) : start_of_row(entry, buses_, {}),
            style);
        const ByteView data = row.frame.payload();
        for (std::size_t at = 0; at < data.size(); ++at) {
            if (wraps && at > 0 && at % bytes_in_line(data.size()) == 0) {
                screen_.lines.push_back(line.text());
                line = Line(format_.columns).add(std::string(indent_, ' '));
            } else if (!wraps && line.room() < (at + 1 < data.size() ? 2 : 1) * byte_width) {
                line.add(ellipsis, style);
                break;
            }
            line.add(" ", style)
                .add(to_hex(data.subspan(at, 1)), is_before(row.fresh_until[at]) ? fresh : style);
        }
        screen_.lines.push_back(line.text());
    }

    void add_values(const ListItem& item) {
        const bool is_heard = is_before(item.entry->second.silent_from());
        screen_.lines.push_back(
            Line(format_.columns).add(item.values, is_heard ? plain : dim).text());
    }

private:
    /// Data that takes several lines is easier to count in eights.
    std::size_t bytes_in_line(std::size_t size) const {
        const std::size_t room =
            (format_.columns - std::min(format_.columns, indent_)) / byte_width;
        return size <= room || room < 8 ? std::max<std::size_t>(room, 1) : room / 8 * 8;
    }

    bool is_before(Instant change) {
        if (now_ < change) screen_.changes_at = earliest({screen_.changes_at, change});
        return now_ < change;
    }

    /// Its steps grow, so that a quiet bus is seldom redrawn.
    std::string age_of(const BusPicture::Row& row) {
        const Duration age = std::max<Duration>(now_ - row.heard_at, 0s);
        const Duration step = age < 5s ? 1s : age < 1min ? 5s : age < 1h ? 1min : Duration{1h};
        const Duration shown = age / step * step;
        is_before(row.heard_at + shown + step);
        if (age < 1min) return fmt::format("{}s", shown / 1s);
        return age < 1h ? fmt::format("{}min", shown / 1min) : fmt::format("{}h", shown / 1h);
    }

    Screen& screen_;
    const BusColumn& buses_;
    const ScreenFormat& format_;
    const Instant now_;
    const bool has_age_ =
        format_.columns >= start_of_heading(buses_, true).size() + max_classic_length * byte_width;
    const std::size_t indent_ = start_of_heading(buses_, has_age_).size();
};

std::string status_of(const BusPicture& picture, const Viewport& viewport) {
    const auto percent = [](std::optional<double> load) {
        return load ? fmt::format("{:.0f}%", 100 * *load) : "-";
    };
    const BusPicture::Rates rates = picture.rates();
    return fmt::format("{}{} frames/s   bus load {}   serial load {}   {}{}",
                       viewport.is_paused ? "PAUSED   " : "", rates.frames, percent(rates.bus_load),
                       percent(rates.serial_load), count_of(picture.faults, "fault"),
                       viewport.filter.empty() ? "" : "   only " + to_string(viewport.filter));
}

std::string describe_hidden(std::size_t above, std::size_t below, bool has_more) {
    const std::size_t rows = above + below;
    return fmt::format("{}{} {} not fit: {} above, {} below", has_more ? "over " : "",
                       count_of(rows, "more row"), rows == 1 ? "does" : "do", above, below);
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

Screen draw_screen(const BusPicture& picture, const ScreenFormat& format, Instant now,
                   const Viewport& viewport) {
    const std::vector<std::string> message = wrap(escape_controls(picture.message), format.columns,
                                                  std::min(most_message_lines, format.lines / 4));
    const std::size_t table_end = format.lines - message.size();
    const BusColumn buses(picture.rows());
    Screen screen;
    RowPainter painter(screen, buses, format, now);
    screen.lines = {Line(format.columns).add(status_of(picture, viewport)).text(),
                    Line(format.columns).add(painter.heading(), bold).text()};

    std::vector<ListItem> rows;
    std::size_t lines_for_all_data = 0;
    for (const Entry& entry : picture.rows()) {
        if (!viewport.filter.empty() && !matches(viewport.filter, entry.second.frame)) continue;
        rows.push_back({&entry});
        lines_for_all_data += painter.lines_of(entry);
        const std::string values = values_of(entry, format.columns);
        for (std::size_t at = 0; at < values.size(); at += rows.back().values.size() + 1) {
            rows.push_back({&entry, values.substr(at, values.find('\n', at) - at)});
            ++lines_for_all_data;
        }
    }
    const std::size_t room = table_end - std::min(table_end, screen.lines.size());
    const bool all_fit = rows.size() <= room && !picture.has_more_rows();
    screen.rows_shown = std::min(rows.size(), all_fit || room == 0 ? room : room - 1);
    screen.last_first_row = rows.size() - screen.rows_shown;
    const std::size_t first = std::min(viewport.first_row, screen.last_first_row);
    const bool wraps = all_fit && lines_for_all_data <= room;
    for (const ListItem& item : std::span{rows}.subspan(first, screen.rows_shown))
        item.values.empty() ? painter.add(*item.entry, wraps) : painter.add_values(item);
    if (!all_fit) {
        const std::string note =
            describe_hidden(first, screen.last_first_row - first, picture.has_more_rows());
        screen.lines.push_back(Line(format.columns).add(note, bold).text());
    }
    screen.lines.resize(table_end);
    screen.lines.append_range(message);
    return screen;
}

std::string draw_final_table(const BusPicture& picture) {
    if (picture.rows().empty()) return {};
    const BusColumn buses(picture.rows());
    std::string text = start_of_heading(buses, false) + " DATA\n";
    for (const auto& entry : picture.rows()) {
        const std::string row =
            start_of_row(entry, buses, {}) + ' ' + to_hex(entry.second.frame.payload());
        text += fmt::format("{}\n{}", trim(row), values_of(entry, 80));
    }
    if (picture.has_more_rows())
        text += fmt::format("IDs beyond the first {} are left out\n", BusPicture::most_rows);
    return text;
}

}  // namespace canfdcom
