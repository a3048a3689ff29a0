#include "logs/readers/candump_line.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "can/socketcan.hpp"
#include "logs/readers/fields.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

using namespace logs;
using namespace socketcan;

constexpr Reason not_a_frame = "not a CAN frame such as 123#1122";
constexpr Reason raw_dlc = "no converter can carry a raw DLC above 8";

bool is_comment(std::string_view text) {
    return text.starts_with('#') || text.starts_with(';') || text.starts_with("//");
}

/// Old versions of candump start with `interface = can0, family = 29, type = 3, proto = 1`.
bool is_old_banner(std::string_view text) {
    return starts_with_any_case(text, "interface = ");
}

/// What stands between the brackets.
bool take_time(std::string_view& text, LogEntry& line) {
    std::string_view rest = trim_left(text.substr(1));
    std::optional<Timestamp> time = take_seconds(rest);
    const bool is_number = rest.starts_with(')');
    if (time && !is_number) {
        rest = trim_left(text.substr(1));
        DateOrder order = DateOrder::day_first;
        const auto date = take_date(rest, order);
        rest = trim_left(rest);
        time = take_time_of_day(rest);
        if (date && time) time = local_time(*date, *time);
    }
    if (!time || !rest.starts_with(')')) return false;
    text = rest.substr(1);
    line.set_time(*time, is_number ? 1s : 0s);
    return true;
}

Reason read_id(std::string_view digits, LogEntry& line) {
    const auto id = parse_hex_number(digits);
    if (!id) return "the ID is not 1 to 8 hex digits";
    if (digits.size() > 2 && to_lower(digits[1]) == 'x') digits.remove_prefix(2);
    if ((*id & ~max_extended_id) == error_flag) line.kind = LogEntry::Kind::error_frame;
    if (*id > (error_flag | max_extended_id)) return "the ID is above 1FFFFFFF";
    if (digits.size() <= 3 && *id > max_standard_id) {
        return "a standard ID is at most 7FF; write an extended ID with 8 digits";
    }
    line.frame.id = *id;
    line.frame.extended = digits.size() == 8 || *id > max_standard_id;
    return {};
}

Reason check_end_of_compact(std::string_view rest, Direction& direction) {
    if (rest.empty()) return {};
    if (rest[0] == '_') return raw_dlc;
    if (rest[0] == ':') return can_xl;
    if (!is_blank(rest[0])) return "the data is not pairs of hex digits";
    if (is_comment(trim_left(rest))) return {};
    const std::string_view mark = take_word(rest);
    if (equals_any_case(mark, "r")) direction = Direction::received;
    if (equals_any_case(mark, "t")) direction = Direction::sent;
    const bool is_direction = mark.empty() || direction != Direction::unknown;
    rest = trim_left(rest);
    return is_direction && (rest.empty() || is_comment(rest)) ? "" : "text follows the frame";
}

/// What follows the first `#`.
Reason read_compact(std::string_view text, LogEntry& line) {
    Frame& frame = line.frame;
    if (text.starts_with('#')) {
        if (text.starts_with("##")) return can_xl;
        const unsigned flags = text.size() > 1 ? hex_value(text[1]) : 0x100;
        if (flags > 15) return "## must be followed by one hex digit for the flags";
        frame.fd = true;
        frame.brs = (flags & brs_flag) != 0;
        frame.esi = (flags & esi_flag) != 0;
        text.remove_prefix(2);
    } else if (!text.empty() && to_lower(text[0]) == 'r') {
        const bool has_length = text.size() > 1 && is_hex(text[1]);
        frame.remote = true;
        frame.length = static_cast<Byte>(has_length ? hex_value(text[1]) : 0);
        if (frame.length > max_classic_length) return "a remote frame asks for at most 8 bytes";
        return check_end_of_compact(text.substr(has_length ? 2 : 1), line.direction);
    }
    std::size_t length = 0;
    while (!text.empty()) {
        const unsigned byte = text.size() >= 2 ? hex_pair_value(text.data()) : 0x100;
        if (byte > 0xFF && text[0] != '.') break;
        if (byte <= 0xFF) frame.data[length++ % max_fd_length] = static_cast<Byte>(byte);
        text.remove_prefix(byte <= 0xFF ? 2 : 1);
    }
    const Reason reason = check_end_of_compact(text, line.direction);
    return reason.empty() ? set_length(frame, length) : reason;
}

/// What follows the ID on candump's screen: `[2]  11 22  '."'`
Reason read_screen_data(std::string_view text, LogEntry& line) {
    Frame& frame = line.frame;
    const std::string_view size = take_word(text);
    // With -8, a classic frame has its raw DLC in braces.
    const bool is_raw = size.size() == 3 && size.starts_with('{') && size.ends_with('}');
    if (!is_raw && (size.size() < 3 || !size.starts_with('[') || !size.ends_with(']')))
        return not_a_frame;
    const std::string_view digits = size.substr(1, size.size() - 2);
    if (is_raw && is_hex(digits[0]) && hex_value(digits[0]) > max_classic_length) return raw_dlc;
    if (!std::ranges::all_of(digits, is_digit)) return not_a_frame;
    if (digits.size() > 2) return can_xl;
    frame.fd = digits.size() == 2;
    if (!frame.fd && (frame.brs || frame.esi)) return "only a CAN FD frame has the B and E flags";
    const std::size_t length = parse_number(digits, 10).value_or(0);
    if (const Reason reason = set_length(frame, length); !reason.empty()) return reason;

    if (equals_any_case(trim(text), "remote request")) {
        frame.remote = true;
        return set_length(frame, length);
    }
    if (const Reason reason = take_data(text, frame); !reason.empty()) return reason;
    text = trim(text);
    if (equals_any_case(text, "errorframe")) line.kind = LogEntry::Kind::error_frame;
    const bool ends = text.empty() || text.starts_with('\'') || is_comment(text);
    return ends || line.kind == LogEntry::Kind::error_frame ? "" : more_bytes;
}

/// `first` is the interface, or the ID if the line has none.
Reason read_screen(std::string_view first, std::string_view text, LogEntry& line) {
    std::string_view id = first;
    if (const std::string_view next = trim_left(text); !next.empty() && !is_one_of(next[0], "[{")) {
        line.bus = first;
        id = take_word(text);
    }
    line.direction = parse_rx_or_tx(id);
    if (line.direction != Direction::unknown) {
        line.frame.brs = equals_any_case(take_word(text), "b");
        line.frame.esi = equals_any_case(take_word(text), "e");
        id = take_word(text);
    }
    if (id.size() > 2 && id.starts_with('<') && id.ends_with('>')) id = id.substr(1, id.size() - 2);
    const Reason reason = read_screen_data(text, line);
    return reason.empty() ? read_id(id, line) : reason;
}

Reason read_frame(std::string_view text, LogEntry& line) {
    if (text.starts_with('(') && !take_time(text, line)) return no_time;
    // The frame is the first or the second word.
    std::string_view rest = trim_left(text);
    for (int word = 0; word < 2; ++word) {
        std::size_t size = 0;
        while (size < rest.size() && rest[size] != '#' && !is_blank(rest[size])) ++size;
        if (size < rest.size() && rest[size] == '#') {
            const Reason reason = read_id(rest.substr(0, size), line);
            return reason.empty() ? read_compact(rest.substr(size + 1), line) : reason;
        }
        line.bus = rest.substr(0, size);
        rest = trim_left(rest.substr(size));
    }
    line.bus = {};
    const std::string_view first = take_word(text);
    return read_screen(first, text, line);
}

}  // namespace

void read_candump_line(std::string_view text, LogEntry& line) {
    line.clear();
    text = trim_left(text);
    if (text.empty() || is_comment(text) || is_old_banner(text)) return;
    line.kind = LogEntry::Kind::frame;
    line.reason = read_frame(text, line);
    if (!line.reason.empty()) line.kind = LogEntry::Kind::invalid;
}

LineEnd judge_candump_end(std::string_view text, const Frame& frame) {
    using Doubt = LineEnd::Doubt;
    if (frame.length == 0 && trim(text).ends_with(']')) return {Doubt::remote};
    const std::size_t mark = text.find('#');
    const bool ends_in_frame = mark != std::string_view::npos && mark > 0 &&
                               !is_blank(text[mark - 1]) &&
                               text.find_first_of(" \t", mark) == std::string_view::npos;
    return {ends_in_frame && !(frame.remote && frame.length > 0) ? Doubt::length : Doubt::none};
}

}  // namespace canfdcom
