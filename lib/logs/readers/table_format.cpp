// Our own --to table. More than eight bytes go on in the rows below:
//
//     00:00:01.500000  RX   123       STD,FD,BRS      12   01 02 03 04 05 06 07 08  ........
//                                                          09 0A 0B 0C              ....

#include <utility>

#include "logs/readers/csv_values.hpp"
#include "logs/readers/line_format.hpp"
#include "text/csv_cells.hpp"

namespace canfdcom::logs {
namespace {

constexpr std::size_t bytes_per_row = 8;

bool is_table_header(std::string_view line) {
    if (next_word(line) == "BUS") take_word(line);
    for (const std::string_view title : {"TIME", "DIR", "ID", "FLAGS", "LEN", "DATA"}) {
        if (take_word(line) != title) return false;
    }
    return true;
}

bool read_flags(std::string_view flags, Frame& frame) {
    const auto take = [&](std::string_view flag) {
        const bool is_there = flags.starts_with(flag);
        flags.remove_prefix(is_there ? flag.size() : 0);
        return is_there;
    };
    // A narrow table starts with FD.
    frame.fd = take("FD");
    if (!frame.fd && !take("STD") && !take("EXT")) return false;
    frame.remote = take(",RTR");
    frame.fd |= take(",FD");
    frame.brs = take(",BRS");
    frame.esi = take(",ESI");
    return flags.empty();
}

class TableFormat final : public LineFormat {
public:
    void read(std::string_view line, LogEntry& entry) override {
        Reason flaw;
        if (missing_ == 0) {
            if (trim(line).empty() || line.starts_with('#')) return;
            if (is_table_header(line)) {
                has_bus_ = next_word(line) == "BUS";
                return;
            }
            row_.clear();
            if (has_bus_ && bus_.assign(take_word(line)) != "-") row_.bus = bus_;
            flaw = take_start(line);
        }
        if (flaw.empty()) flaw = take_bytes(line);
        if (!flaw.empty()) missing_ = 0;
        if (missing_ > 0) return;
        entry = row_;
        entry.conclude(flaw);
    }

    bool abandons_frame(std::string_view next_line) override {
        return missing_ > 0 && !is_hex_byte(next_word(next_line)) && std::exchange(missing_, 0) > 0;
    }

    /// Takes all before the bytes.
    Reason take_start(std::string_view& line) {
        std::string_view date;
        std::string_view time = take_word(line);
        if (time.find('-', 1) != std::string_view::npos)
            date = std::exchange(time, take_word(line));
        if (time != "-" && !read_time(date, time)) return no_time;
        const std::string_view direction = take_word(line);
        row_.direction = parse_rx_or_tx(direction);
        if (row_.direction == Direction::unknown && direction != "-") return no_direction;
        const std::string_view digits = take_word(line);
        const std::optional<std::uint32_t> id = parse_number(digits, 16);
        if (!id || (digits.size() != 3 && digits.size() != 8)) return no_id;
        if (!read_flags(take_word(line), row_.frame)) return "the flags are unreadable";
        const std::optional<std::uint32_t> length = parse_number(take_word(line), 10);
        if (!length) return no_length;
        Reason flaw = set_id(row_.frame, *id, digits.size() == 8);
        if (flaw.empty()) flaw = set_length(row_.frame, *length);
        missing_ = flaw.empty() ? row_.frame.payload().size() : 0;
        return flaw;
    }

private:
    /// Without a date, the hours run on beyond 23.
    bool read_time(std::string_view date, std::string_view time) {
        const std::size_t colon = time.find(':');
        if (colon == std::string_view::npos) {
            row_.time = time.starts_with('-') ? csv::parse_duration(time, 1s) : std::nullopt;
        } else if (!date.empty()) {
            row_.time = clock_.read(date, time);
        } else if (const auto hours = parse_number(time.substr(0, colon), 10);
                   hours && colon <= 4) {
            std::string_view rest = within_hour_.assign("0").append(time.substr(colon));
            if (const auto more = take_time_of_day(rest)) row_.time = *hours * 1h + *more;
        }
        return row_.time.has_value();
    }

    Reason take_bytes(std::string_view line) {
        Frame& frame = row_.frame;
        for (std::size_t i = 0; i < bytes_per_row && missing_ > 0; ++i, --missing_) {
            // The text column stands further off.
            const bool is_next = i == 0 || !line.starts_with("  ");
            const std::string_view word = take_word(line);
            if (!is_next || !is_hex_byte(word)) return fewer_bytes;
            frame.data[frame.length - missing_] = static_cast<Byte>(hex_pair_value(word.data()));
        }
        return {};
    }

    LogEntry row_;
    std::size_t missing_ = 0;  // bytes of row_
    bool has_bus_ = false;
    std::string bus_;
    TableClock clock_;
    std::string within_hour_;
};

}  // namespace

std::unique_ptr<LineFormat> recognise_table(std::string_view line) {
    if (!is_table_header(line) && !TableFormat{}.take_start(line).empty()) return nullptr;
    return std::make_unique<TableFormat>();
}

}  // namespace canfdcom::logs
