// Vector's ASC. A line is a time and an event:
//
//     0.010000 1  18F01200x       Rx   d 3 01 02 03
//     0.020000 CANFD   1 Rx  2A1  Name  1 0 2  2 C0 DE  102203  133  3000 ...

#include <algorithm>
#include <array>
#include <utility>

#include "logs/readers/fields.hpp"
#include "logs/readers/line_format.hpp"
#include "logs/readers/python_can_line.hpp"
#include "text/cut_line.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::logs {
namespace {

constexpr std::uint32_t remote_flag = 0x10;
constexpr std::uint32_t fd_flag = 0x1000;

/// In English or German. März is known by its first letter, whatever its encoding.
int parse_month(std::string_view word) {
    constexpr std::array<std::string_view, 12> months = {"jan", "feb", "mar", "apr", "may", "jun",
                                                         "jul", "aug", "sep", "oct", "nov", "dec"};
    for (std::size_t i = 0; i < months.size(); ++i) {
        if (starts_with_any_case(word, months[i])) return static_cast<int>(i) + 1;
    }
    if (equals_any_case(word, "mai")) return 5;
    if (equals_any_case(word, "okt")) return 10;
    if (equals_any_case(word, "dez")) return 12;
    return starts_with_any_case(word, "m") ? 3 : 0;
}

/// `Sat Sep 30 10:06:13.191 pm 2017`
std::optional<Timestamp> parse_date(std::string_view text) {
    const auto take_field = [&] {
        return static_cast<int>(parse_number(take_word(text), 10).value_or(0) % 10000);
    };
    take_word(text);
    Date date;
    date.month = parse_month(take_word(text));
    date.day = take_field();
    std::string_view clock = take_word(text);
    std::optional<Duration> time = take_time_of_day(clock);
    if (!time) return std::nullopt;
    const bool is_pm = equals_any_case(next_word(text), "pm");
    if (is_pm || equals_any_case(next_word(text), "am")) {
        take_word(text);
        time = *time % 12h + (is_pm ? 12h : 0h);
    }
    date.year = take_field();
    if (!date.is_plausible()) return std::nullopt;
    // A log that had no dates starts on this day, in whatever zone it was written.
    return date == Date{1970, 1, 1} ? *time : local_time(date, *time);
}

std::optional<Duration> take_time(std::string_view& text) {
    std::optional<Duration> time = take_seconds(text);
    if (time && text.starts_with(',')) {
        text.remove_prefix(1);
        *time += take_fraction(text);
    }
    return text.empty() || is_blank(text[0]) ? time : std::nullopt;
}

/// `Rx d` or `Tx r`, which no other kind of event has.
bool holds_classic_frame(std::string_view text) {
    while (!text.empty()) {
        if (parse_rx_or_tx(take_word(text)) == Direction::unknown) continue;
        return equals_any_case(next_word(text), "d") || equals_any_case(next_word(text), "r");
    }
    return false;
}

class AscFormat final : public LineFormat {
public:
    void read(std::string_view line, LogEntry& entry) override {
        line = trim_left(line);
        if (line.empty()) return;
        if (!is_digit(line[0])) {
            if (!read_header(line)) entry.conclude("not a line of an ASC log");
            return;
        }
        constexpr Duration longest_log = 24h * 365 * 60;
        const std::optional<Duration> time = take_time(line);
        if (!time || *time > longest_log) return entry.conclude(no_time);
        elapsed_ = is_relative_ ? std::min(elapsed_ + *time, longest_log) : *time;
        entry.set_time(elapsed_, 1s, start_);

        const std::string_view first = take_word(line);
        if (first.empty()) return entry.conclude("the line ends after the time");
        if (parse_number(first, 10)) {
            entry.bus = first;
            read_classic_event(line, entry);
        } else if (equals_any_case(first, "canfd")) {
            read_fd_event(line, entry);
        } else if (equals_any_case(first, "canxl")) {
            entry.conclude(can_xl);
        } else if (holds_classic_frame(line)) {
            entry.conclude("the channel is not a number");
        } else if (read_python_can_line({first.data(), line.data() + line.size()}, entry)) {
            entry.set_time(elapsed_, 1s, start_);  // a program has logged a message as text
        }
    }

    LineEnd judge_end(std::string_view line, const Frame& frame) const override {
        std::string_view rest = line;
        take_word(rest);
        if (equals_any_case(next_word(rest), "canfd")) {
            const bool is_surely_fd = frame.brs || frame.esi || frame.length > max_classic_length;
            if (!is_surely_fd && !had_flags_) return {.cut_sign = cut_sign::missing_part};
        } else if (const std::size_t id = line.rfind(" ID = ");
                   had_name_ && is_digit(line.back()) && line.rfind(' ') == id + 5) {
            return {LineEnd::Doubt::number};
        } else if (frame.remote) {
            return {to_lower(trim(line).back()) == 'r' ? LineEnd::Doubt::length
                                                       : LineEnd::Doubt::none};
        }
        const std::string_view last = line.substr(line.find_last_of(" \t") + 1);
        const bool ends_in_byte = !frame.payload().empty() && !line.contains('=') &&
                                  parse_number(last, 10) == frame.payload().back();
        if (base_ == 10 && ends_in_byte && ends_in_small_decimal(line))
            return {LineEnd::Doubt::number};
        return {};
    }

    /// Returns whether the line is one.
    bool read_header(std::string_view line) {
        const std::string_view first = take_word(line);
        if (equals_any_case(first, "date")) {
            start_ = parse_date(line).value_or(Timestamp{});
            elapsed_ = {};
            has_block_ = false;
        } else if (equals_any_case(first, "base")) {
            base_ = equals_any_case(take_word(line), "dec") ? 10 : 16;
            take_word(line);
            is_relative_ = equals_any_case(take_word(line), "relative");
        } else if (equals_any_case(first, "begin")) {
            take_word(line);
            // Times run on through later blocks.
            if (!std::exchange(has_block_, true)) start_ = parse_date(line).value_or(start_);
        } else {
            return first.starts_with("//") || first.starts_with('#') ||
                   equals_any_case(first, "end") || equals_any_case(first, "internal") ||
                   equals_any_case(first, "no") || equals_any_case(first, "start");
        }
        return true;
    }

private:
    static Reason read_id(std::string_view word, unsigned base, Frame& frame) {
        const bool extended = !word.empty() && to_lower(word.back()) == 'x';
        const auto id = parse_number(word.substr(0, word.size() - (extended ? 1 : 0)), base);
        return id ? set_id(frame, *id, extended) : no_id;
    }

    /// A log with a database has the frame's name in the place of its ID, and `ID = 384` later.
    static Reason read_id_in_trailer(std::string_view text, Frame& frame) {
        const std::size_t at = text.find(" ID = ");
        if (at == std::string_view::npos) return "the frame has a name, but no ID";
        return read_id(next_word(text.substr(at + 6)), 10, frame);
    }

    void read_classic_event(std::string_view text, LogEntry& entry) {
        const std::string_view id = take_word(text);
        const std::string_view direction = take_word(text);
        const Reason id_flaw = read_id(id, base_, entry.frame);
        entry.direction = parse_rx_or_tx(direction);
        if (entry.direction != Direction::unknown) {
            const Reason flaw = read_classic_data(text, entry);
            if (!flaw.empty()) return entry.conclude(flaw);
            had_name_ = id_flaw == no_id;
            entry.conclude(had_name_ ? read_id_in_trailer(text, entry.frame) : id_flaw);
        } else if (equals_any_case(id, "errorframe")) {
            entry.kind = LogEntry::Kind::error_frame;
        } else if (equals_any_case(direction, "txrq")) {
            return;  // the frame follows as Tx when it has been transmitted
        } else if (id.empty() || id_flaw != no_id) {
            entry.conclude(no_direction);
        }
    }

    Reason read_classic_data(std::string_view& text, LogEntry& entry) const {
        Frame& frame = entry.frame;
        const std::string_view type = take_word(text);
        frame.remote = equals_any_case(type, "r");
        if (!frame.remote && !equals_any_case(type, "d")) return "the type is neither d nor r";
        std::optional<std::uint32_t> length = parse_number(take_word(text), base_);
        if (!length && !frame.remote) return no_length;
        if (length > max_classic_length && length < length_of_dlc.size()) {
            length = max_classic_length;
            entry.warn(raw_dlc_warning);
        }
        Reason flaw = set_length(frame, length.value_or(0));
        if (flaw.empty()) flaw = take_data(text, frame, base_);
        if (!flaw.empty() || frame.remote) return flaw;
        return parse_number(next_word(text), base_) ? more_bytes : Reason{};
    }

    void read_fd_event(std::string_view text, LogEntry& entry) {
        entry.bus = take_word(text);
        if (equals_any_case(entry.bus, "start")) return;  // of measurement
        const std::string_view direction = take_word(text);
        const std::string_view id = take_word(text);
        entry.direction = parse_rx_or_tx(direction);
        if (equals_any_case(id, "errorframe") || equals_any_case(direction, "errorframe")) {
            entry.kind = LogEntry::Kind::error_frame;
        } else if (entry.direction != Direction::unknown) {
            const Reason flaw = read_id(id, base_, entry.frame);
            entry.conclude(flaw.empty() ? read_fd_data(text, entry) : flaw);
        } else if (!equals_any_case(direction, "txrq") && !direction.ends_with(':')) {
            entry.conclude(no_direction);
        }
    }

    /// The event also carries classic frames, which only its flags tell apart.
    Reason read_fd_data(std::string_view text, LogEntry& entry) {
        Frame& frame = entry.frame;
        std::string_view word = take_word(text);
        if (word != "0" && word != "1") word = take_word(text);  // it was the frame's name
        const std::optional<std::uint32_t> brs = parse_number(word, 2);
        const std::optional<std::uint32_t> esi = parse_number(take_word(text), 2);
        const std::optional<std::uint32_t> dlc = parse_number(take_word(text), 16);
        const std::optional<std::uint32_t> length = parse_number(take_word(text), 10);
        if (!brs || !esi || !dlc || !length) return no_length;
        frame.fd = true;
        Reason flaw = set_length(frame, *length);
        if (flaw.empty()) flaw = take_data(text, frame, base_);
        if (!flaw.empty()) return flaw;

        // The duration comes next. It is in nanoseconds, so two digits are one more byte of data.
        if (is_hex_byte(take_word(text))) return more_bytes;
        take_word(text);  // the number of bits
        const std::uint32_t flags = parse_number(take_word(text), 16).value_or(fd_flag);
        had_flags_ = !text.empty();
        frame.brs = *brs != 0;
        frame.esi = *esi != 0;
        frame.fd = (flags & fd_flag) != 0 || frame.brs || frame.esi || *length > max_classic_length;
        frame.remote = !frame.fd && (flags & remote_flag) != 0;
        if (!frame.fd && *dlc > max_classic_length) entry.warn(raw_dlc_warning);
        if (frame.remote) return set_length(frame, std::min<std::size_t>(*dlc, max_classic_length));
        const bool agree = std::min<std::size_t>(*dlc, max_classic_length) ==
                           std::min<std::size_t>(*length, max_classic_length);
        return agree ? Reason{} : "the DLC and the length differ";
    }

    unsigned base_ = 16;
    bool is_relative_ = false;  // each time counts from the event before
    bool has_block_ = false;
    // Of the last event.
    bool had_name_ = false;
    bool had_flags_ = false;
    Timestamp start_{};
    Duration elapsed_{};
};

bool is_header(std::string_view line) {
    const std::string_view first = take_word(line);
    if (equals_any_case(first, "date")) return parse_date(line).has_value();
    const std::string_view second = take_word(line);
    if (equals_any_case(first, "begin")) return equals_any_case(second, "triggerblock");
    return equals_any_case(first, "base") &&
           (equals_any_case(second, "hex") || equals_any_case(second, "dec"));
}

}  // namespace

std::unique_ptr<LineFormat> recognise_asc(std::string_view line) {
    if (!is_header(line)) {
        LogEntry entry;
        AscFormat{}.read(line, entry);
        if (entry.kind != LogEntry::Kind::frame || read_python_can_line(line, entry))
            return nullptr;
    }
    return std::make_unique<AscFormat>();
}

}  // namespace canfdcom::logs
