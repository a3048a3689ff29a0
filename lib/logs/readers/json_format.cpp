// Frames as our own --to json writes them. The fields may stand in any order.

#include <array>

#include "logs/readers/csv_values.hpp"
#include "logs/readers/line_format.hpp"
#include "text/csv_cells.hpp"
#include "text/cut_line.hpp"
#include "text/json_fields.hpp"

namespace canfdcom::logs {
namespace {

enum Key : std::size_t {
    time,
    direction,
    id,
    extended,
    remote,
    fd,
    brs,
    esi,
    length,
    data,
    bus,
    raw,
    hex
};
constexpr std::array<std::string_view, 13> keys = {"time", "direction", "id",  "extended", "remote",
                                                   "fd",   "brs",       "esi", "length",   "data",
                                                   "bus",  "raw",       "hex"};

/// A field that is missing or null has no key.
using Fields = std::array<JsonField, keys.size()>;

/// The first of each name counts, since an inner object may use it again.
Fields fields_of(std::string_view line) {
    Fields fields{};
    unsigned seen = 0;
    std::size_t index = 0;
    while (const std::optional<JsonField> field = take_json_field(line)) {
        if (index >= keys.size() || field->key != keys[index])
            index = static_cast<std::size_t>(std::ranges::find(keys, field->key) - keys.begin());
        const bool is_null = field->is_number && field->value == "null";
        if (index < keys.size() && (seen >> index & 1) == 0 && !is_null) fields[index] = *field;
        seen |= 1U << index++;
    }
    return fields;
}

bool has(const Fields& fields, Key key) {
    return !fields[key].key.empty();
}

class JsonFormat final : public LineFormat {
public:
    void read(std::string_view line, LogEntry& entry) override {
        const Fields fields = fields_of(line);
        if (trim(line).ends_with('[') && !has(fields, extended)) return;  // it holds the frames
        if (has(fields, id) || has(fields, data) ||
            (trim_left(line).starts_with('{') && leaves_bracket_open(line))) {
            entry.conclude(read_frame(fields, entry));
        } else if (!line.contains('"') &&
                   line.find_first_not_of("[]{}, \t") != std::string_view::npos &&
                   !trim(line).starts_with('#')) {
            entry.conclude("not a JSON object");
        }
    }

    LineEnd judge_end(std::string_view line, const Frame& /*frame*/) const override {
        return {.cut_sign = leaves_bracket_open(line) ? cut_sign::open_bracket : ""};
    }

private:
    Reason read_frame(const Fields& fields, LogEntry& entry) {
        Frame& frame = entry.frame;
        entry.bus = fields[bus].value;
        if (has(fields, time)) {
            const std::optional<Duration> count = csv::parse_duration(fields[time].value, 1s);
            if (count) entry.set_time(*count, 1s);
            if (!count) entry.time = clock_.read({}, fields[time].value);
            if (!entry.time) return no_time;
        }
        const std::string_view way = fields[direction].value;
        entry.direction = way == "received" ? Direction::received
                          : way == "sent"   ? Direction::sent
                                            : parse_rx_or_tx(way);
        for (const auto& [key, flag] : {std::pair{extended, &frame.extended},
                                        {remote, &frame.remote},
                                        {fd, &frame.fd},
                                        {brs, &frame.brs},
                                        {esi, &frame.esi}}) {
            const std::optional<bool> is_set = parse_flag(fields[key].value);
            if (!is_set) return "a flag is neither true nor false";
            *flag = *is_set;
        }
        const std::string_view digits = fields[id].value;
        const auto number =
            fields[id].is_number ? parse_number(digits, 10) : parse_hex_number(digits);
        if (!number) return no_id;
        const bool is_long = *number > max_standard_id || digits.size() == 8;
        const Reason flaw =
            set_id(frame, *number, has(fields, extended) ? frame.extended : is_long);
        return flaw.empty() ? read_data(fields, frame) : flaw;
    }

    Reason read_data(const Fields& fields, Frame& frame) {
        bytes_.clear();
        if (!has(fields, data) && !frame.remote) return "the data is missing";
        if (fields[data].is_number ||
            !read_bytes(fields[data].value, fields[data].is_list ? 10 : 16, bytes_))
            return "the data is unreadable";
        std::optional<std::size_t> size = bytes_.size();
        if (has(fields, length)) size = parse_number(fields[length].value, 10);
        if (!size) return no_length;
        if (const Reason flaw = set_length(frame, *size); !flaw.empty() || frame.remote)
            return flaw;
        if (bytes_.size() != *size) return bytes_.size() < *size ? fewer_bytes : more_bytes;
        frame.set_payload(bytes_);
        return {};
    }

    TableClock clock_;
    Bytes bytes_;
};

}  // namespace

/// An object with serial bytes may have an `id` too, but no flags of a frame, or has them `raw`.
std::unique_ptr<LineFormat> recognise_json(std::string_view line) {
    if (!trim_left(line).starts_with('{')) return nullptr;
    const Fields fields = fields_of(line);
    const bool has_flag = has(fields, extended) || has(fields, remote) || has(fields, fd);
    const bool has_payload = has(fields, data) || leaves_bracket_open(line);
    if (!has(fields, id) || !has_payload || !has_flag || has(fields, raw) || has(fields, hex))
        return nullptr;
    return std::make_unique<JsonFormat>();
}

}  // namespace canfdcom::logs
