// Timestamp: 1700000000.000000    ID: 02a1    S Rx    F BS    DL:  2    c0 de    Channel: can0

#include "logs/readers/python_can_line.hpp"

#include "logs/readers/fields.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::logs {
namespace {

/// What follows `label`, which is in lower case and ends in a colon.
std::optional<std::string_view> after(std::string_view text, std::string_view label) {
    for (std::size_t end = text.find(':'); end != std::string_view::npos;
         end = text.find(':', end)) {
        ++end;
        if (end >= label.size() && starts_with_any_case(text.substr(end - label.size()), label))
            return trim(text.substr(end));
    }
    return std::nullopt;
}

/// Takes the flags and the label of the length after them.
Reason take_flags(std::string_view& text, LogEntry& entry) {
    Frame& frame = entry.frame;
    for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
        const auto is = [&](std::string_view flag) { return equals_any_case(word, flag); };
        if (is("dl:") || is("dlc:")) return {};
        if (const Direction direction = parse_rx_or_tx(word); direction != Direction::unknown) {
            entry.direction = direction;
        } else if (is("e")) {
            entry.kind = LogEntry::Kind::error_frame;
        } else if (is("x") || is("r") || is("f") || is("bs") || is("ei")) {
            (is("x")    ? frame.extended
             : is("r")  ? frame.remote
             : is("f")  ? frame.fd
             : is("bs") ? frame.brs
                        : frame.esi) = true;
        } else if (!is("s")) {
            return "a flag is unknown";
        }
    }
    return no_length;
}

Reason read_message(std::string_view text, LogEntry& entry) {
    const std::optional<std::uint32_t> id = parse_number(take_word(text), 16);
    if (!id) return no_id;
    Reason flaw = take_flags(text, entry);
    if (flaw.empty()) flaw = set_id(entry.frame, *id, entry.frame.extended);
    if (!flaw.empty()) return flaw;
    const std::optional<std::uint32_t> length = parse_number(take_word(text), 10);
    flaw = length ? set_length(entry.frame, *length) : no_length;
    if (flaw.empty()) flaw = take_data(text, entry.frame);
    entry.bus = after(text, "channel:").value_or("");
    return flaw.empty() && is_hex_byte(next_word(text)) ? more_bytes : flaw;
}

}  // namespace

bool read_python_can_line(std::string_view line, LogEntry& entry) {
    std::string_view text = after(line, "timestamp:").value_or("");
    const std::optional<Timestamp> time = take_seconds(text);
    if (!time || !equals_any_case(take_word(text), "id:")) return false;
    entry.clear();
    entry.set_time(*time, 1s);
    const Reason flaw = read_message(text, entry);
    if (entry.kind != LogEntry::Kind::error_frame) entry.conclude(flaw);
    return true;
}

}  // namespace canfdcom::logs
