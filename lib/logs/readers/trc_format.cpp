// PEAK's TRC. Version 1 has a bracket after the line's number, and version 2 names its columns:
//
//     1)     17535.4  Rx     18F01200  3  01 02 03
//     1      17535.400 DT 1  18F01200 Rx -  3    01 02 03

#include <algorithm>
#include <array>
#include <chrono>
#include <string>

#include "logs/readers/fields.hpp"
#include "logs/readers/line_format.hpp"
#include "text/csv_cells.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::logs {
namespace {

constexpr Reason not_trc = "not a line of a TRC log";

/// Number, offset, type, bus, ID, direction, reserved, DLC or length, data.
constexpr std::string_view columns_of_2_0 = "NOTIdlD";
constexpr std::string_view columns_of_2_1 = "NOTBIdRLD";

/// Days since 30 December 1899, in local time.
std::optional<Timestamp> parse_start(std::string_view text) {
    constexpr int days_before_1970 = 25569;
    constexpr std::int64_t seconds_per_day = 86400;
    const std::optional<Duration> days = csv::parse_duration(text, 1000s);
    if (!days || *days < 1000s * days_before_1970 || *days > 1000s * 100'000) return std::nullopt;
    const std::chrono::year_month_day day{std::chrono::sys_days{
        std::chrono::days{static_cast<int>(*days / 1000s) - days_before_1970}}};
    const Date date{static_cast<int>(day.year()),
                    static_cast<int>(static_cast<unsigned>(day.month())),
                    static_cast<int>(static_cast<unsigned>(day.day()))};
    // Ten decimals of a day are too coarse for microseconds.
    using Step = std::chrono::duration<std::int64_t, std::ratio<1, 10'000>>;
    return local_time(date, std::chrono::round<Step>(*days % 1000s * seconds_per_day / 1000));
}

/// A standard ID has four digits.
Reason read_id(std::string_view word, Frame& frame) {
    const auto id = parse_number(word, 16);
    return id ? set_id(frame, *id, word.size() > 4) : no_id;
}

Reason read_data(std::string_view text, std::optional<std::size_t> length, LogEntry& entry) {
    if (!length) return no_length;
    if (!entry.frame.fd && *length > max_classic_length && *length < length_of_dlc.size()) {
        length = max_classic_length;
        entry.warn(raw_dlc_warning);
    }
    Reason flaw = set_length(entry.frame, *length);
    if (flaw.empty()) flaw = take_data(text, entry.frame);
    return flaw.empty() && is_hex_byte(next_word(text)) ? more_bytes : flaw;
}

class TrcFormat final : public LineFormat {
public:
    void read(std::string_view line, LogEntry& entry) override {
        std::string_view rest = line;
        const std::string_view first = take_word(rest);
        if (first.empty() || first[0] == '#') return;
        if (first[0] == ';') {
            read_header(trim(line));
        } else if (first.ends_with(')')) {
            read_version_1(rest, entry);
        } else {
            read_version_2(line, entry);
        }
    }

    LineEnd judge_end(std::string_view line, const Frame& frame) const override {
        const bool is_version_1 = next_word(line).ends_with(')');
        return {is_version_1 && frame.length == 0 && !frame.remote ? LineEnd::Doubt::remote
                                                                   : LineEnd::Doubt::none};
    }

private:
    void read_header(std::string_view line) {
        const std::string_view value = line.substr(line.find('=') + 1);
        if (starts_with_any_case(line, ";$starttime=")) {
            start_ = parse_start(value).value_or(Timestamp{});
        } else if (starts_with_any_case(line, ";$columns=")) {
            columns_ = value;
            std::erase(columns_, ',');
            // Only the case tells `d` (direction) from `D` (data). Without it, the layout is
            // guessed.
            if (std::ranges::count(columns_, 'D') != 1) columns_.clear();
        } else if (starts_with_any_case(line, ";$fileversion=")) {
            columns_.clear();
        }
    }

    bool read_time(std::string_view word, LogEntry& entry) const {
        const std::optional<Duration> offset = csv::parse_duration(word, 1ms);
        if (offset && *offset < 24h * 365 * 60) entry.set_time(*offset, 1ms, start_);
        return entry.time.has_value();
    }

    /// 1.1 added the type, 1.2 the bus before it, and 1.3 a dash after the ID.
    void read_version_1(std::string_view text, LogEntry& entry) const {
        if (!read_time(take_word(text), entry)) return entry.conclude(no_time);
        std::string_view word = take_word(text);
        if (word.size() <= 2 && parse_number(word, 10)) {
            entry.bus = word;
            word = take_word(text);
        }
        if (equals_any_case(word, "warng") || equals_any_case(word, "ffffffff")) return;
        const bool is_error = equals_any_case(word, "error");
        entry.direction = parse_rx_or_tx(word);
        const std::string_view id = entry.direction == Direction::unknown ? word : take_word(text);
        word = take_word(text);
        if (word == "-") word = take_word(text);
        if (is_error || equals_any_case(next_word(text), "error")) {
            entry.kind = LogEntry::Kind::error_frame;
            return;
        }
        entry.frame.remote = equals_any_case(next_word(text), "rtr");
        const Reason flaw = read_id(id, entry.frame);
        entry.conclude(flaw.empty() ? read_data(text, parse_number(word, 10), entry) : flaw);
    }

    /// Without a header, the place of the direction shows the version.
    static std::string_view guess_columns(std::string_view text) {
        for (std::size_t i = 0; i < columns_of_2_0.find('d'); ++i) take_word(text);
        return parse_rx_or_tx(take_word(text)) == Direction::unknown ? columns_of_2_1
                                                                     : columns_of_2_0;
    }

    /// Returns whether the line is a frame, and otherwise settles what it is.
    static bool read_type(std::string_view word, LogEntry& entry) {
        const auto is = [&](std::string_view type) { return equals_any_case(word, type); };
        Frame& frame = entry.frame;
        if (is("dt")) return true;
        frame.remote = is("rr");
        frame.brs = is("fb") || is("bi");
        frame.esi = is("fe") || is("bi");
        frame.fd = is("fd") || frame.brs || frame.esi;
        if (frame.remote || frame.fd) return true;
        if (is("er") || is("pe") || is("of")) {
            entry.kind = LogEntry::Kind::error_frame;
        } else if (!is("st") && !is("ec") && !is("ev") && !is("en")) {
            entry.conclude(is("xl") ? can_xl : not_trc);
        }
        return false;
    }

    void read_version_2(std::string_view text, LogEntry& entry) const {
        const std::string_view columns = columns_.empty() ? guess_columns(text) : columns_;
        std::array<std::string_view, 8> words{};
        constexpr std::string_view wanted = "OTBIdLl";
        for (const char column : columns.substr(0, columns.find('D'))) {
            const std::string_view word = take_word(text);
            words[static_cast<std::size_t>(std::ranges::find(wanted, column) - wanted.begin())] =
                word;
        }
        const auto& [offset, type, bus, id, direction, dlc, size, other] = words;
        if (!read_time(offset, entry)) return entry.conclude(not_trc);
        entry.bus = bus;
        if (!read_type(type, entry)) return;
        entry.direction = parse_rx_or_tx(direction);
        if (entry.direction == Direction::unknown) return entry.conclude(no_direction);
        std::optional<std::size_t> length = parse_number(size.empty() ? dlc : size, 10);
        if (size.empty() && entry.frame.fd && length && *length < length_of_dlc.size())
            length = length_of_dlc[*length];
        const Reason flaw = read_id(id, entry.frame);
        entry.conclude(flaw.empty() ? read_data(text, length, entry) : flaw);
    }

    Timestamp start_{};
    std::string columns_;
};

}  // namespace

std::unique_ptr<LineFormat> recognise_trc(std::string_view line) {
    if (!starts_with_any_case(trim_left(line), ";$fileversion=")) {
        LogEntry entry;
        TrcFormat{}.read(line, entry);
        if (entry.kind != LogEntry::Kind::frame) return nullptr;
    }
    return std::make_unique<TrcFormat>();
}

}  // namespace canfdcom::logs
