#include "provision/units/unit_table.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "text/csv_cells.hpp"
#include "text/encoding.hpp"
#include "text/spreadsheet.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view unit_title = "unit";
constexpr std::string_view port_title = "port";
constexpr std::string_view note_title = "note";

/// The header and the rows below it. A title above it may well have the word "unit" too, so the
/// header is the first row that also has another column's name, if there is one.
std::vector<csv::Row> find_table(std::string_view text) {
    const auto is_unit = [](const std::string& cell) { return equals_any_case(cell, unit_title); };
    const auto is_other = [](const std::string& cell) {
        const std::string title = to_lower(cell);
        return title == port_title || title == note_title || find_key(title) != nullptr;
    };
    std::vector<csv::Row> best;
    int best_rank = 0;
    for (const char delimiter : csv::delimiters) {
        const std::vector<csv::Row> rows = csv::read_rows(text, delimiter);
        for (auto row = rows.begin(); row != rows.end(); ++row) {
            if (std::ranges::none_of(row->cells, is_unit)) continue;
            const int rank = std::ranges::any_of(row->cells, is_other) ? 3
                             : row->cells.size() > 1                   ? 2
                                                                       : 1;
            if (rank > best_rank) best.assign(row, rows.end());
            best_rank = std::max(best_rank, rank);
        }
    }
    return best;
}

class TableReader {
public:
    TableReader(const std::string& name, Problems& faults) : name_(name), faults_(faults) {}

    UnitTable read(ByteView content) {
        const std::vector<csv::Row> rows = find_table(normalise_text(content));
        const std::size_t faults_before = faults_.size();
        if (rows.empty()) {
            faults_.push_back({{.place = name_},
                               as_text(content).starts_with("PK\3\4")
                                   ? "this is a workbook; save it as CSV"
                                   : "no row of titles has the column unit"});
        } else if (rows.size() - 1 > most_units) {
            faults_.push_back(
                {{.place = name_}, fmt::format("more than the limit of {} units", most_units)});
        } else {
            read_header(rows.front());
        }
        if (faults_.size() > faults_before) return {};
        for (const csv::Row& row : std::span(rows).subspan(1)) {
            if (row.cells != rows.front().cells) read_row(row);
        }
        if (table_.rows.empty() && faults_.size() == faults_before)
            faults_.push_back({{.place = name_}, "the table has no unit"});
        return std::move(table_);
    }

private:
    struct Column {
        std::string title;  // empty for a column that has none
        const Key* key = nullptr;
    };

    Origin origin_of(const csv::Row& row, const std::string& title = {}) const {
        return {Origin::Source::profile,
                fmt::format("{}:{}{}{}", name_, row.number, title.empty() ? "" : ": ", title),
                row.number, title};
    }

    template <typename Work>
    void at(const Origin& origin, const Work& work) {
        try {
            work();
        } catch (const UsageError& error) {
            faults_.push_back({origin, error.what()});
        }
    }

    void read_header(const csv::Row& row) {
        const std::vector<std::string_view> own = {unit_title, port_title, note_title};
        for (const std::string& cell : row.cells) {
            Column column{to_lower(cell)};
            at(origin_of(row), [&] {
                if (cell.empty() || column.title == note_title) return;
                if (!std::ranges::contains(own, column.title)) {
                    column.key = &key_named(cell, "column", own);
                    column.title = column.key->name;
                }
                if (!titles_.insert(column.title).second)
                    throw UsageError(fmt::format("the column {} is there twice", column.title));
            });
            columns_.push_back(column);
        }
        table_.has_ports = titles_.contains(port_title);
    }

    void read_row(const csv::Row& row) {
        UnitRow unit{.name = {}, .port = {}, .origin = origin_of(row), .values = {}};
        bool has_values = false;
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            const Column column = i < columns_.size() ? columns_[i] : Column{};
            if (row.cells[i].empty() || column.title == note_title) continue;
            has_values = true;
            const Origin origin = origin_of(row, column.title);
            at(origin, [&] { read_cell(row.cells[i], column, origin, unit); });
        }
        at(unit.origin, [&] {
            if (row.has_open_quote) throw UsageError("a quote is not closed");
            if (!has_values) return;
            if (unit.name.empty()) throw UsageError("the row has no name in the column unit");
            claim(names_, to_lower(unit.name), "the unit " + cite(unit.name), row);
            if (table_.has_ports && unit.port.empty()) throw UsageError("the row has no port");
            // Both rows would be written to one unit.
            if (table_.has_ports) claim(ports_, unit.port, "the port " + cite(unit.port), row);
            table_.rows.push_back(std::move(unit));
        });
    }

    static void read_cell(const std::string& cell, const Column& column, const Origin& origin,
                          UnitRow& unit) {
        if (column.title.empty())
            throw UsageError(fmt::format("{} is in a column that has no title", cite(cell)));
        if (column.key == nullptr) {
            (column.title == unit_title ? unit.name : unit.port) = cell;
            return refuse_exponent(cell);
        }
        if (column.key->type == Key::Type::id_list && has_thousands(cell, ",")) {
            throw UsageError(fmt::format(
                "{} may be one number or several IDs; write spaces between IDs", cite(cell)));
        }
        unit.values.push_back({column.key, flag_value(*column.key, cell), origin});
    }

    using RowNumbers = std::map<std::string, std::size_t>;

    static void claim(RowNumbers& taken, const std::string& word, const std::string& what,
                      const csv::Row& row) {
        const auto [first, is_new] = taken.emplace(word, row.number);
        if (!is_new)
            throw UsageError(fmt::format("{} is there twice; see row {}", what, first->second));
    }

    const std::string& name_;
    Problems& faults_;
    UnitTable table_;
    std::vector<Column> columns_;
    std::set<std::string, std::less<>> titles_;
    RowNumbers names_;
    RowNumbers ports_;
};

}  // namespace

UnitTable read_unit_table(const std::string& name, ByteView content, Problems& faults) {
    return TableReader(name, faults).read(content);
}

}  // namespace canfdcom
