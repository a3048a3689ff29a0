#include "logs/readers/candump_line.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

/// Why a line is invalid; empty if it is not.
using Reason = std::string_view;

constexpr Reason not_a_frame = "not a CAN frame such as 123#1122";
constexpr std::uint32_t error_flag = 0x20000000;
constexpr unsigned brs_flag = 1;
constexpr unsigned esi_flag = 2;

bool is_comment(std::string_view text) {
    return text.starts_with('#') || text.starts_with(';') || text.starts_with("//");
}

std::string_view take_word(std::string_view& text) {
    text = trim_left(text);
    std::size_t size = 0;
    while (size < text.size() && !is_blank(text[size])) ++size;
    const std::string_view word = text.substr(0, size);
    text.remove_prefix(size);
    return word;
}

/// What stands between the brackets.
std::optional<Timestamp> take_time(std::string_view& text) {
    std::string_view rest = trim_left(text.substr(1));
    std::optional<Timestamp> time = take_seconds(rest);
    if (time && !rest.starts_with(')')) {
        rest = trim_left(text.substr(1));
        DateOrder order = DateOrder::day_first;
        const auto date = take_date(rest, order);
        rest = trim_left(rest);
        time = take_time_of_day(rest);
        if (date && time) time = local_time(*date, *time);
    }
    if (!time || !rest.starts_with(')')) return std::nullopt;
    text = rest.substr(1);
    return time;
}

Reason read_id(std::string_view digits, CandumpLine& line) {
    const auto id = parse_hex_number(digits);
    if (!id) return "the ID is not 1 to 8 hex digits";
    if (digits.size() > 2 && to_lower(digits[1]) == 'x') digits.remove_prefix(2);
    if ((*id & ~max_extended_id) == error_flag) line.kind = CandumpLine::Kind::error_frame;
    if (*id > (error_flag | max_extended_id)) return "the ID is above 1FFFFFFF";
    if (digits.size() <= 3 && *id > max_standard_id) {
        return "a standard ID is at most 7FF; write an extended one with 8 digits";
    }
    line.frame.id = *id;
    line.frame.extended = digits.size() == 8 || *id > max_standard_id;
    return {};
}

Reason check_length(std::size_t length, bool fd) {
    if (is_valid_length(length, fd)) return {};
    return fd ? "a CAN FD frame holds 0 to 8, 12, 16, 20, 24, 32, 48 or 64 bytes"
              : "a classic frame holds at most 8 bytes";
}

Reason check_end_of_compact(std::string_view rest) {
    if (rest.empty()) return {};
    if (rest[0] == '_') return "no converter can carry a raw DLC above 8";
    if (rest[0] == ':') return "no converter can carry CAN XL";
    if (!is_blank(rest[0])) return "the data is not pairs of hex digits";
    if (is_comment(trim_left(rest))) return {};
    const std::string_view mark = take_word(rest);
    const bool is_direction =
        mark.empty() || equals_any_case(mark, "r") || equals_any_case(mark, "t");
    rest = trim_left(rest);
    return is_direction && (rest.empty() || is_comment(rest)) ? "" : "text follows the frame";
}

/// What follows the first `#`.
Reason read_compact(std::string_view text, Frame& frame) {
    if (text.starts_with('#')) {
        if (text.starts_with("##")) return "no converter can carry CAN XL";
        const unsigned flags = text.size() > 1 ? hex_value(text[1]) : 0x100;
        if (flags > 7) return "## must be followed by a digit of flags from 0 to 7";
        frame.fd = true;
        frame.brs = (flags & brs_flag) != 0;
        frame.esi = (flags & esi_flag) != 0;
        text.remove_prefix(2);
    } else if (!text.empty() && to_lower(text[0]) == 'r') {
        const bool has_length = text.size() > 1 && is_hex(text[1]);
        frame.remote = true;
        frame.length = static_cast<Byte>(has_length ? hex_value(text[1]) : 0);
        if (frame.length > max_classic_length) return "a remote frame asks for at most 8 bytes";
        return check_end_of_compact(text.substr(has_length ? 2 : 1));
    }
    std::size_t length = 0;
    while (!text.empty()) {
        const unsigned byte = text.size() >= 2 ? hex_pair_value(text.data()) : 0x100;
        if (byte > 0xFF && text[0] != '.') break;
        if (byte <= 0xFF) frame.data[length++ % max_fd_length] = static_cast<Byte>(byte);
        text.remove_prefix(byte <= 0xFF ? 2 : 1);
    }
    frame.length = static_cast<Byte>(length);
    const Reason reason = check_end_of_compact(text);
    return reason.empty() ? check_length(length, frame.fd) : reason;
}

/// What follows the ID on candump's screen: `[2]  11 22  '."'`
Reason read_screen_data(std::string_view text, CandumpLine& line) {
    Frame& frame = line.frame;
    const std::string_view size = take_word(text);
    if (size.starts_with('{')) return "no converter can carry a raw DLC above 8";
    if (size.size() < 3 || !size.starts_with('[') || !size.ends_with(']')) return not_a_frame;
    const std::string_view digits = size.substr(1, size.size() - 2);
    if (!std::ranges::all_of(digits, is_digit)) return not_a_frame;
    if (digits.size() > 2) return "no converter can carry CAN XL";
    frame.fd = digits.size() == 2;
    frame.length =
        static_cast<Byte>(frame.fd ? (digits[0] - '0') * 10 + digits[1] - '0' : digits[0] - '0');
    if (const Reason reason = check_length(frame.length, frame.fd); !reason.empty()) return reason;
    if (!frame.fd && (frame.brs || frame.esi)) return "only a CAN FD frame has the B and E flags";

    if (equals_any_case(trim(text), "remote request")) {
        frame.remote = true;
        return frame.fd ? "CAN FD has no remote frames" : "";
    }
    for (std::size_t i = 0; i < frame.length; ++i) {
        const std::string_view word = take_word(text);
        if (word.size() != 2 || hex_pair_value(word.data()) > 0xFF)
            return "fewer data bytes than the length says";
        frame.data[i] = static_cast<Byte>(hex_pair_value(word.data()));
    }
    text = trim(text);
    if (equals_any_case(text, "errorframe")) line.kind = CandumpLine::Kind::error_frame;
    const bool ends = text.empty() || text.starts_with('\'') || is_comment(text);
    return ends || line.kind == CandumpLine::Kind::error_frame ? ""
                                                               : "more data than the length says";
}

/// `first` is the interface, or the ID if the line has none.
Reason read_screen(std::string_view first, std::string_view text, CandumpLine& line) {
    std::string_view id = trim_left(text).starts_with('[') ? first : take_word(text);
    if (equals_any_case(id, "rx") || equals_any_case(id, "tx")) {
        line.frame.brs = equals_any_case(take_word(text), "b");
        line.frame.esi = equals_any_case(take_word(text), "e");
        id = take_word(text);
    }
    const Reason reason = read_screen_data(text, line);
    return reason.empty() ? read_id(id, line) : reason;
}

Reason read_frame(std::string_view text, CandumpLine& line) {
    if (text.starts_with('(')) {
        line.time = take_time(text);
        if (!line.time) return "the time stamp is unreadable";
    }
    // The frame is the first or the second word.
    std::string_view rest = trim_left(text);
    for (int word = 0; word < 2; ++word) {
        std::size_t size = 0;
        while (size < rest.size() && rest[size] != '#' && !is_blank(rest[size])) ++size;
        if (size < rest.size() && rest[size] == '#') {
            const Reason reason = read_id(rest.substr(0, size), line);
            return reason.empty() ? read_compact(rest.substr(size + 1), line.frame) : reason;
        }
        rest = trim_left(rest.substr(size));
    }
    const std::string_view first = take_word(text);
    return read_screen(first, text, line);
}

}  // namespace

void read_candump_line(std::string_view text, CandumpLine& line) {
    Frame& frame = line.frame;
    frame.remote = frame.fd = frame.brs = frame.esi = false;
    line.time.reset();
    text = trim_left(text);
    line.kind =
        text.empty() || is_comment(text) ? CandumpLine::Kind::blank : CandumpLine::Kind::frame;
    if (line.kind == CandumpLine::Kind::blank) return;
    line.reason = read_frame(text, line);
    if (!line.reason.empty()) line.kind = CandumpLine::Kind::invalid;
}

}  // namespace canfdcom
