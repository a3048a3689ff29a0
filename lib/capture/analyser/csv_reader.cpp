// Tables from logic analysers and loggers. The header names the columns, in any order.

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/analyser/csv_layout.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/hex_run.hpp"
#include "capture/tokens/stamp.hpp"
#include "capture/tokens/vocabulary.hpp"
#include "text/csv_cells.hpp"
#include "text/cut_line.hpp"

namespace canfdcom {
namespace {

using namespace csv;

constexpr auto role_count = std::to_underlying(Column::Role::direction) + 1;

bool is_set(std::string_view cell) {
    constexpr std::array<std::string_view, 7> unset = {"", "0", "-", "false", "no", "none", "ok"};
    return std::ranges::none_of(unset,
                                [&](std::string_view word) { return equals_any_case(cell, word); });
}

bool says_error(std::string_view cell) {
    const bool is_number = !cell.empty() && is_digit(cell[0]) && is_digit(cell.back());
    for (; !is_number && cell.size() >= 5; cell.remove_prefix(1)) {
        if (starts_with_any_case(cell, "error")) return true;
    }
    return false;
}

class CsvReader final : public LineReader {
public:
    using LineReader::LineReader;

    void read(const Line& line) override {
        if (rejects_long_line(line)) return;
        const std::string_view text = trim(line.text);
        static constexpr CharSet empty_cells{",;\t \""};
        if (text.starts_with('#') || empty_cells.span(text) == text.size()) return;
        has_lines_ = true;
        if (layout_) split_cells(line.text, layout_->delimiter, cells_);
        if (take_header(line) || !layout_) return;
        if (const std::string_view sign = line.lacks_end ? find_cut(line) : ""; !sign.empty())
            return report_unreadable(line, describe_cut(sign));
        fewest_cells_ = std::min(fewest_cells_.value_or(cells_.size()), cells_.size());
        const std::size_t titles = layout_->columns.size();
        const bool is_spread = spreads_bytes();
        // cell() gives the last, empty cell for a column that the table lacks.
        cells_.resize(titles);
        cells_.emplace_back();
        read_row(line, is_spread);
    }

    Message why_no_bytes() const override {
        if (layout_ || !has_lines_) return {};
        return "the table has no header with a column of data and one of times or directions";
    }

private:
    /// Logs get joined, and the next table may have other columns or units.
    bool take_header(const Line& line) {
        const auto is_number = [](std::string_view cell) {
            return count_digits(cell) > 0 && !cell.substr(1).starts_with(':');  // as in `0:UART`
        };
        if (layout_ && (line.lacks_end || std::ranges::any_of(cells_, is_number))) return false;
        std::optional<Layout> layout = parse_header(line.text);
        if (!layout) return false;
        layout_ = std::move(layout);
        fewest_cells_.reset();
        note_layout();
        return true;
    }

    std::string_view find_cut(const Line& line) {
        if (leaves_bracket_open(line.text)) return cut_sign::open_bracket;
        if (cells_.size() < fewest_cells_.value_or(0)) return cut_sign::missing_part;
        const std::vector<Column>& columns = layout_->columns;
        if (cells_.size() > columns.size() ||
            columns[cells_.size() - 1].role != Column::Role::value || line.text.ends_with('"'))
            return {};
        if (habits().has_decimal_values)
            return ends_in_small_decimal(line.text) ? cut_sign::open_number : "";
        if (!has_lone_digits_ && ends_in_lone_digit(line.text)) return cut_sign::lone_digit;
        sink().on_open_end(line.number);
        return {};
    }

    void note_layout() {
        const auto& columns = layout_->columns;
        for (std::size_t role = 0; role < places_.size(); ++role) {
            const auto found =
                std::ranges::find(columns, static_cast<Column::Role>(role), &Column::role);
            places_[role] = static_cast<std::size_t>(found - columns.begin());
        }
        const auto time = std::ranges::find(columns, Column::Role::time, &Column::role);
        if (time != columns.end())
            unit_ = options().log.time_unit.value_or(unit_in_title(time->name).value_or(1s));
    }

    std::string_view cell(Column::Role role) const {
        return cells_[places_[std::to_underlying(role)]];
    }

    /// A column repeats its words from row to row.
    Direction direction_of(Column::Role role) {
        if (cell(role).empty()) return Direction::unknown;
        auto& [text, known] = directions_[std::to_underlying(role)];
        if (text != cell(role)) {
            text = cell(role);
            known = direction_in(text);
        }
        return known;
    }

    /// Whether the bytes of a row go on in the cell after its value: under numbered titles, or
    /// because the row has more cells than the header.
    bool spreads_bytes() const {
        const std::vector<Column>& columns = layout_->columns;
        const std::size_t next = places_[std::to_underlying(Column::Role::value)] + 1;
        if (next >= cells_.size()) return false;
        const bool is_numbered =
            next < columns.size() && columns[next].role == Column::Role::value &&
            columns[next].direction == Direction::unknown && is_digit(columns[next].name.back());
        const bool has_surplus = cells_.size() > columns.size() && !cells_[columns.size()].empty();
        return (is_numbered || has_surplus) &&
               parse_hex_number(cells_[next].substr(0, cells_[next].find(' ')));
    }

    void read_row(const Line& line, bool is_spread) {
        using enum Column::Role;
        Passage passage{read_time(line.number), direction_of(direction)};
        if (passage.direction == Direction::unknown) passage.direction = direction_of(type);
        const Direction by_name = direction_of(source);
        if (passage.direction == Direction::unknown) passage.direction = by_name;
        const bool is_remark = !passage.time && cell(value).empty();  // its first cell is no port
        if (by_name == Direction::unknown && !is_remark && !is_wanted(cell(source), line.number))
            return;
        // A direction that we cannot name is kept apart like a port.
        if (passage.direction == Direction::unknown && !is_remark &&
            !is_wanted(cell(direction), line.number))
            return;
        if (report_line_error(line, passage)) return;
        if (is_spread) {
            report_unreadable(line,
                              "the row has bytes in several cells; put them in one cell, with "
                              "spaces between them",
                              passage.direction);
            sink().on_chunk({{}, passage, line.number, Ending::read});
            return;
        }

        bool has_value = false;
        for (std::size_t i = 0; i < layout_->columns.size() && !has_value; ++i) {
            const Column& column = layout_->columns[i];
            if (column.role != value || cells_[i].empty()) continue;
            // Two columns of values are two directions, or two spellings of one.
            has_value = column.direction == Direction::unknown;
            read_value(cells_[i], {passage.time, has_value ? passage.direction : column.direction},
                       line);
        }
        if (has_value) return;
        const bool is_short =
            !std::ranges::contains(line.text, layout_->delimiter) && is_digit(trim(line.text)[0]);
        const bool lacks_byte =
            passage.time && std::ranges::count(layout_->columns, value, &Column::role) == 1 &&
            cell(value).empty() && (cell(type).empty() || equals_any_case(cell(type), "data"));
        if (is_short || lacks_byte)
            report_unreadable(line, "the row has no value; export in hex", passage.direction);
    }

    bool report_line_error(const Line& line, const Passage& passage) {
        for (std::size_t i = 0; i < layout_->columns.size(); ++i) {
            const Column& column = layout_->columns[i];
            if (!(column.role == Column::Role::error ? is_set(cells_[i]) : says_error(cells_[i])))
                continue;
            const std::string both = column.name + to_lower(cells_[i]);
            const std::string_view kind = both.contains("parity") ? "parity"
                                          : both.contains("fram") ? "framing"
                                                                  : "line";
            // Its time tells which serial frame the byte is missing from.
            sink().on_chunk({{}, passage, line.number, Ending::byte});
            sink().on_fault(FaultKind::line_error,
                            fmt::format("the analyser marked a {} error, so the byte is left out; "
                                        "check the baud rate and parity",
                                        kind),
                            line.number, passage.direction);
            return true;
        }
        return false;
    }

    std::optional<Timestamp> read_time(std::uint64_t line) {
        const std::string_view date = cell(Column::Role::date);
        if (const auto number = parse_duration(cell(Column::Role::time), unit_);
            number && date.empty()) {
            const Timestamp time = *number;
            if (!shift_) shift_ = std::max(-time, Timestamp{});
            if (*shift_ > 0s && time == -*shift_) {
                sink().on_note(
                    "the times before the trigger are negative, so this row is taken as time zero",
                    line);
            }
            return time + *shift_;
        }
        time_text_ = date;
        time_text_ += date.empty() ? "" : " ";
        time_text_ += cell(Column::Role::time);
        std::ranges::replace(time_text_, ',', '.');
        std::string_view rest = time_text_;
        const auto stamp = take_stamp(rest, habits());
        if (!stamp) return std::nullopt;
        note_date_order(stamp->date, line);
        return clock_.resolve(*stamp);
    }

    void read_value(std::string_view text, const Passage& passage, const Line& line) {
        // `'170' (0xAA)`
        if (const std::size_t at = text.ends_with(')') ? text.rfind("(0") : npos; at != npos) {
            text = text.substr(at + 1, text.size() - at - 2);
        }
        if (const auto byte = read_bare_byte(text)) {
            sink().on_chunk(
                {{&*byte, 1}, passage, line.number, passage.time ? Ending::byte : Ending::blind});
            return;
        }
        // Most analysers write `0xAA`.
        if (text.size() == 4 && text.starts_with("0x") && hex_pair_value(&text[2]) <= 0xFF) {
            const auto byte = static_cast<Byte>(hex_pair_value(&text[2]));
            sink().on_chunk(
                {{&byte, 1}, passage, line.number, has_reads_ ? Ending::read : Ending::byte});
            return;
        }
        run_.scan(text, habits());
        const bool is_lone_digit = run_.tokens == 1 && run_.digits == 1 && !run_.prefixed;
        const bool is_decimal = run_.tokens == 1 && !run_.prefixed && habits().has_decimal_values;
        if (run_.tokens == 0 || !trim(run_.rest).empty() || is_lone_digit || is_decimal) {
            report_unreadable(line, "the value is not a byte in hex; export in hex",
                              passage.direction);
            return;
        }
        has_lone_digits_ |= run_.lone_digits > 0;
        habits().has_hex_values |= run_.bytes.size() > 1;
        has_reads_ |= run_.bytes.size() > 1;
        sink().on_chunk(
            {run_.bytes, passage, line.number, has_reads_ ? Ending::read : Ending::byte});
    }

    /// Without 0x, `55` is decimal if other rows have three digits and none has a letter.
    std::optional<Byte> read_bare_byte(std::string_view text) const {
        if (text.size() > 3 || !std::ranges::all_of(text, is_hex)) return std::nullopt;
        const bool is_decimal = std::ranges::all_of(text, is_digit);
        habits().has_hex_values |= text.size() == 2 && (!is_decimal || text[0] == '0');
        habits().has_decimal_values |= text.size() == 3 && is_decimal;
        if (habits().has_hex_values == habits().has_decimal_values || has_reads_)
            return std::nullopt;
        unsigned value = 0;
        const char* const end = text.data() + text.size();
        const auto [stop, error] =
            std::from_chars(text.data(), end, value, habits().has_hex_values ? 16 : 10);
        return stop == end && value <= 0xFF ? std::optional{static_cast<Byte>(value)}
                                            : std::nullopt;
    }

    std::optional<Layout> layout_;
    std::optional<std::size_t> fewest_cells_;
    bool has_lines_ = false;
    bool has_lone_digits_ = false;
    std::vector<std::string_view> cells_;
    std::array<std::size_t, role_count> places_{};
    std::array<std::pair<std::string, Direction>, role_count> directions_{};
    std::string time_text_;
    Duration unit_ = 1s;
    std::optional<Duration> shift_;
    bool has_reads_ = false;
    LogClock clock_{options().log.time_unit};
    HexRun run_;
};

}  // namespace

std::unique_ptr<LineReader> make_csv_reader(const LineReader::Setup& setup) {
    return std::make_unique<CsvReader>(setup);
}

bool is_csv_header(std::string_view line) {
    return parse_header(line).has_value();
}

}  // namespace canfdcom
