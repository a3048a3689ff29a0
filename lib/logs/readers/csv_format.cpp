// A table of CAN frames. The header names the columns, in any order.

#include <algorithm>
#include <string>
#include <utility>

#include "base/hex.hpp"
#include "logs/readers/csv_columns.hpp"
#include "logs/readers/csv_values.hpp"
#include "logs/readers/line_format.hpp"
#include "text/csv_cells.hpp"
#include "text/cut_line.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom::logs {
namespace {

using Role = CsvColumn::Role;

constexpr std::string_view id_warning =
    "the IDs could be hex or decimal, and are read as hex; if they are decimal, change the "
    "column's title to 'ID (dec)'";
constexpr std::string_view data_warning =
    "the data could be hex or decimal, and is read as hex; if it is decimal, add '(dec)' to the "
    "column's title";
constexpr std::string_view unit_warning = "the times have no unit, and are read as seconds";
constexpr std::string_view time_warning = "the time is unreadable, so the frame has no time";
constexpr std::string_view words_warning =
    "an unknown word in the frame's type or direction is ignored";

bool has_lone_digit(std::string_view cell) {
    for (auto item = take_list_item(cell); !item.empty(); item = take_list_item(cell)) {
        // The last item may be what is left of `0x`.
        if (ends_in_lone_digit(item) && (item != "0" || !cell.empty())) return true;
    }
    return false;
}

/// What the first rows show about numbers whose title gives no base.
struct Evidence {
    bool hex_ids = false;
    bool short_ids = false;  // then an ID of eight digits is extended, and not merely padded
    bool hex_data = false;
    bool decimal_data = false;

    // These tell a whole last row from one that was cut.
    bool lone_digits = false;
    bool empty_marks = false;
    std::optional<std::size_t> shortest_id;

    void weigh(Role role, std::string_view cell) {
        empty_marks |= role >= Role::words && cell.empty();
        if (role == Role::id && !cell.empty()) {
            shortest_id = std::min(shortest_id.value_or(cell.size()), cell.size());
            hex_ids |= proves_hex(cell);
            take_hex_mark(cell);
            short_ids |= cell.size() < 8 && parse_number(cell, 16);
        }
        if (role != Role::data && role != Role::byte) return;
        for (auto item = take_list_item(cell); !item.empty(); item = take_list_item(cell)) {
            hex_data |=
                proves_hex(item) || (item.size() > 3 && parse_number(item.substr(0, 4), 16));
            lone_digits |= ends_in_lone_digit(item);
            decimal_data |= item.size() == 3 && parse_number(item, 10).value_or(256) < 256;
        }
    }
};

class CsvFormat final : public LineFormat {
public:
    CsvFormat(CsvHeader header, std::string_view title_row, std::string_view sample,
              std::optional<Duration> time_unit)
        : header_(std::move(header)), title_row_(title_row) {
        for (CsvColumn& column : header_.columns) column.unit = time_unit ? time_unit : column.unit;
        survey(sample.substr(std::min(sample.find(title_row), sample.size())));
    }

    void read(std::string_view line, LogEntry& entry) override {
        if (std::ranges::all_of(line, [](char c) { return is_one_of(c, ",;\t \""); }) ||
            line == title_row_)
            return;
        csv::split_cells(line, header_.delimiter, cells_);
        // A spreadsheet's #N/A starts no comment.
        if (cells_[0].starts_with('#') &&
            (cells_.size() < least_cells_ || cells_[0].starts_with("# ")))
            return;
        row_ = {};
        bytes_.clear();
        Reason flaw = for_each_cell([&](const CsvColumn& column, std::string_view cell) {
            return read_cell(column, cell, entry);
        });
        if (row_.traits.error) {
            entry.kind = LogEntry::Kind::error_frame;
            return;
        }
        if (cells_.size() < least_cells_) flaw = "the row has too few cells";
        if (flaw.empty() && has_spilled_data())
            flaw = "the row has more cells than the header, so its data may be incomplete";
        entry.conclude(flaw.empty() ? make_frame(entry) : flaw);
    }

    LineEnd judge_end(std::string_view line, const Frame& frame) const override {
        if (leaves_bracket_open(line)) return {.cut_sign = cut_sign::open_bracket};
        const auto found = std::ranges::find(header_.columns, cells_.size() - 1, &CsvColumn::place);
        if (found == header_.columns.end() && !header_.ends_in_data) return {};
        const CsvColumn& column = found == header_.columns.end() ? header_.columns.back() : *found;
        const std::string_view cell = cells_.back();
        if (column.role != Role::data && column.role != Role::byte)
            return {.cut_sign = is_cut(column.role, cell) ? cut_sign::missing_part : ""};
        if (is_one_of(line.back(), "\"]}=")) return {};
        const bool is_padding = bytes_.size() > frame.payload().size();
        if (!is_padding && column.base == 10 && ends_in_small_decimal(line))
            return {LineEnd::Doubt::number};
        if (!is_padding && column.base != 10 && !evidence_.lone_digits &&
            ends_in_lone_digit(line) && column.base != 64 &&
            !has_lone_digit(cell.substr(0, cell.size() - 1)))
            return {.cut_sign = cut_sign::lone_digit};
        return {row_.length ? LineEnd::Doubt::none : LineEnd::Doubt::length};
    }

private:
    struct Row {
        Traits traits;
        std::optional<std::uint32_t> id;
        bool id_is_long = false;
        std::optional<std::uint32_t> length;
        std::string_view date;
        bool has_time_cell = false;
        bool has_empty_byte = false;
    };

    /// Whether the last cell of the input is only the start of one.
    bool is_cut(Role role, std::string_view cell) const {
        Traits traits;
        switch (role) {
            case Role::other:
            case Role::date:
            case Role::time:
            case Role::bus: return false;
            case Role::id:
            case Role::length:
                return cell.size() < (role == Role::id ? evidence_.shortest_id.value_or(0) : 1);
            case Role::words:
                return cell.empty() ? !evidence_.empty_marks : !read_traits(cell, traits);
            default: return cell.empty() && !evidence_.empty_marks;
        }
    }

    /// Calls `visit` with each cell and its column, until it returns a flaw.
    template <typename Visit>
    Reason for_each_cell(const Visit& visit) const {
        for (const CsvColumn& column : header_.columns) {
            const Reason flaw =
                visit(column, column.place < cells_.size() ? cells_[column.place] : "");
            if (!flaw.empty()) return flaw;
        }
        for (std::size_t i = header_.columns.size(); header_.ends_in_data && i < cells_.size();
             ++i) {
            if (const Reason flaw = visit(header_.columns.back(), cells_[i]); !flaw.empty())
                return flaw;
        }
        return {};
    }

    /// Whether the row has too many cells, because its bytes run on into the columns after the
    /// data. Where a length is given, it shows that by itself.
    bool has_spilled_data() const {
        const std::size_t titles = header_.columns.size();
        if (cells_.size() <= titles || header_.ends_in_data || row_.length) return false;
        const auto data = std::ranges::find(header_.columns, Role::data, &CsvColumn::role);
        return data != header_.columns.end() && !cells_[titles].empty() &&
               parse_hex_number(cells_[data->place + 1]);
    }

    void survey(std::string_view sample) {
        constexpr std::size_t longest_line = 4096;
        bool has_ended = false;  // at the header of another table
        const auto weigh = [&](const Line& line) {
            if (has_ended || line.text == title_row_ || !line.starts || !line.ends) return;
            csv::split_cells(line.text, header_.delimiter, cells_);
            const bool is_titled =
                std::ranges::none_of(cells_, [](auto cell) { return count_digits(cell) > 0; });
            has_ended = is_titled && parse_csv_header(line.text);
            if (has_ended) return;
            if (line.lacks_end) {
                // Only what stands before a delimiter or a space is known to be whole.
                const std::string_view last = cells_.back();
                cells_.back() = last.substr(0, last.find_last_of(" ,") + 1);
            }
            for_each_cell([&](const CsvColumn& column, std::string_view cell) {
                const bool is_data = column.role == Role::data || column.role == Role::byte;
                if (!line.lacks_end || is_data || column.place + 1 < cells_.size())
                    evidence_.weigh(column.role, cell);
                return Reason{};
            });
        };
        LineSplitter splitter(longest_line);
        splitter.feed(sample, weigh);
        splitter.finish(weigh);
        for (CsvColumn& column : header_.columns) {
            const bool is_data = column.role == Role::data || column.role == Role::byte;
            if (column.base == 0 && is_data && (evidence_.hex_data || evidence_.decimal_data))
                column.base = evidence_.hex_data ? 16 : 10;
            if (column.base == 0 && column.role == Role::id && evidence_.hex_ids) column.base = 16;
            const bool may_be_left_off = column.role == Role::other || column.role == Role::byte ||
                                         (is_data && header_.has(Role::length));
            if (!may_be_left_off) least_cells_ = std::max(least_cells_, column.place + 1);
        }
    }

    Reason read_cell(const CsvColumn& column, std::string_view cell, LogEntry& entry) {
        // A whole number that a program kept as a fraction.
        if (column.role != Role::time && cell.size() > 2 && cell.ends_with(".0"))
            cell.remove_suffix(2);
        switch (column.role) {
            case Role::other: return {};
            case Role::date: row_.date = cell; return {};
            case Role::bus: entry.bus = cell; return {};
            case Role::time: read_time(column, cell, entry); return {};
            case Role::id: return read_id(column, cell, entry);
            case Role::length: return read_length(cell);
            case Role::data:
            case Role::byte: return read_data(column, cell, entry);
            case Role::words:
                if (!add_traits(cell)) entry.warn(words_warning);
                return {};
            default: return read_flag(column.role, cell);
        }
    }

    void read_time(const CsvColumn& column, std::string_view cell, LogEntry& entry) {
        std::optional<Timestamp>& time = entry.time;
        if (time || cell.empty()) return;
        row_.has_time_cell = true;
        const auto digits = column.holds_whole_numbers ? ungroup_digits(cell) : std::nullopt;
        const auto read_count = [&](Duration unit) {
            if (const auto count = csv::parse_duration(digits ? *digits : cell, unit))
                entry.set_time(*count, unit);
        };
        read_count(column.unit.value_or(1s));
        if (time && !column.unit && count_digits(cell) == cell.size())
            entry.warn(unit_warning, "no-time-unit");
        // Too many for seconds: these count from 1970 in a smaller unit.
        for (Duration unit = 1ms; !time && !column.unit && unit > 0ns; unit /= 1000)
            read_count(unit);
        if (!time) time = clock_.read(row_.date, cell);
        if (!time && take_hex_mark(cell)) {
            // The counter of ZLG's adapters and their copies.
            if (const auto ticks = parse_number(cell, 16)) entry.set_time(*ticks * 100us, 100us);
        }
    }

    Reason read_id(const CsvColumn& column, std::string_view cell, LogEntry& entry) {
        if (cell.size() > 1 && to_lower(cell.back()) == 'x') {
            row_.traits.extended = true;
            cell = trim(cell.substr(0, cell.size() - 1));
        }
        if (column.base == 0 && cell.size() > 1 && !proves_hex(cell)) entry.warn(id_warning);
        const bool is_in_hex = take_hex_mark(cell) || column.base != 10;
        row_.id = parse_number(cell, is_in_hex ? 16 : 10);
        row_.id_is_long = is_in_hex && cell.size() == 8 && evidence_.short_ids;
        return {};
    }

    /// Of a DLC and a length, the length is the greater.
    Reason read_length(std::string_view cell) {
        const bool is_in_hex = take_hex_mark(cell) || cell.size() == 1;
        const std::optional<std::uint32_t> length = parse_number(cell, is_in_hex ? 16 : 10);
        row_.length = std::max(row_.length, length);
        return length ? Reason{} : no_length;
    }

    Reason read_data(const CsvColumn& column, std::string_view cell, LogEntry& entry) {
        const std::size_t before = bytes_.size();
        if (!read_bytes(cell, column.base == 0 ? 16 : column.base, bytes_)) {
            // Some programs write `Remote Frame` here.
            Traits traits;
            row_.traits.remote |= read_traits(cell, traits) && traits.remote;
            return row_.traits.remote ? Reason{} : "the data is unreadable";
        }
        const std::size_t count = bytes_.size() - before;
        if (column.base == 0 && count > 0 && !proves_hex(take_list_item(cell)) && bytes_.back() > 9)
            entry.warn(data_warning);
        if (column.role == Role::byte && (count > 1 || (count > 0 && row_.has_empty_byte)))
            return "each cell of data must hold one byte";
        row_.has_empty_byte |= count == 0;
        return {};
    }

    Reason read_flag(Role role, std::string_view cell) {
        const std::optional<bool> is_set = parse_flag(cell);
        if (!is_set) return add_traits(cell) ? Reason{} : "a flag is neither true nor false";
        Traits& traits = row_.traits;
        if (role == Role::extended && !cell.empty()) traits.extended = is_set;
        traits.remote |= role == Role::remote && *is_set;
        traits.error |= role == Role::error && *is_set;
        traits.fd |= role == Role::fd && *is_set;
        traits.brs |= role == Role::brs && *is_set;
        traits.esi |= role == Role::esi && *is_set;
        return {};
    }

    /// A table has few such words, so each is looked up once.
    bool add_traits(std::string_view cell) {
        constexpr std::size_t most_phrases = 32;
        auto phrase = std::ranges::find(phrases_, cell, &Phrase::text);
        if (phrase == phrases_.end()) {
            if (phrases_.size() == most_phrases) phrases_.clear();
            phrase = phrases_.insert(phrases_.end(), {std::string(cell)});
            phrase->is_known = read_traits(cell, phrase->traits);
        }
        const Traits& more = phrase->traits;
        Traits& traits = row_.traits;
        if (more.extended) traits.extended = more.extended;
        if (more.direction != Direction::unknown) traits.direction = more.direction;
        traits.remote |= more.remote;
        traits.error |= more.error;
        traits.fd |= more.fd;
        traits.brs |= more.brs;
        traits.esi |= more.esi;
        return phrase->is_known;
    }

    Reason make_frame(LogEntry& entry) const {
        if (!row_.id) return no_id;
        Frame& frame = entry.frame;
        const Traits& traits = row_.traits;
        entry.direction = traits.direction;
        if (row_.has_time_cell && !entry.time) entry.warn(time_warning);
        const bool extended =
            traits.extended.value_or(row_.id_is_long || *row_.id > max_standard_id);
        if (const Reason flaw = set_id(frame, *row_.id, extended); !flaw.empty()) return flaw;

        std::size_t length = row_.length ? *row_.length : bytes_.size();
        const bool is_dlc = length < length_of_dlc.size() && length_of_dlc[length] <= bytes_.size();
        if (is_dlc && (length != 12 || bytes_.size() == length_of_dlc[12]))
            length = length_of_dlc[length];
        frame.remote = traits.remote;
        frame.brs = traits.brs;
        frame.esi = traits.esi;
        frame.fd = traits.fd || traits.brs || length > max_classic_length;
        if (const Reason flaw = set_length(frame, length); !flaw.empty() || frame.remote)
            return flaw;
        if (bytes_.size() < length) return fewer_bytes;
        // A cell for each byte may hold anything beyond the length.
        if (!all_zero(ByteView{bytes_}.subspan(length)) && !header_.has(Role::byte))
            return more_bytes;
        frame.set_payload(ByteView{bytes_}.first(length));
        return {};
    }

    struct Phrase {
        std::string text;
        Traits traits{};
        bool is_known = false;
    };

    CsvHeader header_;
    std::string title_row_;
    std::size_t least_cells_ = 0;
    Evidence evidence_;
    TableClock clock_;
    std::vector<Phrase> phrases_;
    std::vector<std::string_view> cells_;
    Row row_;
    Bytes bytes_;
};

}  // namespace

std::unique_ptr<LineFormat> recognise_csv(std::string_view line, std::string_view sample,
                                          std::optional<Duration> time_unit) {
    std::optional<CsvHeader> header = parse_csv_header(line);
    if (!header) return nullptr;
    return std::make_unique<CsvFormat>(std::move(*header), line, sample, time_unit);
}

}  // namespace canfdcom::logs
