#include "capture/line_reader.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "text/encoding.hpp"

namespace canfdcom {
namespace {

/// `127.0.0.1 :10001` and `COM3` as a user would type them.
std::string normalise_port(std::string_view port) {
    std::string name = to_lower(port);
    if (name.contains(" :")) std::erase(name, ' ');
    return name;
}

}  // namespace

bool LineReader::turn_to(std::string_view port, std::uint64_t line, std::string_view alias) {
    constexpr std::size_t most_ports = 64;
    last_port_ = port;
    const std::string name = normalise_port(port);
    const bool is_new =
        habits().ports.size() < most_ports && habits().ports.emplace(name, port).second;
    if (!options().port.empty()) {
        const std::string wanted = normalise_port(options().port);
        last_was_wanted_ = name == wanted || alias == wanted || name.ends_with("/" + wanted);
        found_port_ |= last_was_wanted_;
        return last_was_wanted_;
    }
    if (first_port_.empty()) first_port_ = name;
    last_was_wanted_ = name == first_port_;
    if (!last_was_wanted_ && is_new) {
        sink().on_fault(FaultKind::other_port,
                        {fmt::format("the log also holds port {}, which is left out", cite(port)),
                         {"other-port"}},
                        line, Direction::unknown);
    }
    return last_was_wanted_;
}

void LineReader::report_unreadable(const Line& line, std::string_view reason, Direction direction) {
    // UTF-8 that is cut inside a character would be taken for GBK.
    constexpr std::size_t enough_to_cite = 80;
    const std::string_view text = trim(line.text);
    std::size_t size = 0;
    while (size < std::min(text.size(), enough_to_cite))
        size += std::max<std::size_t>(utf8_length(text.substr(size)), 1);
    const std::string start = to_utf8(text.substr(0, size));
    sink().on_fault(FaultKind::unreadable_line, fmt::format("{}: {}", cite(start), reason),
                    line.number, direction);
}

void LineReader::report_long_line(const Line& line) {
    sink().on_fault(FaultKind::too_long,
                    fmt::format("the line is over {} characters", line.text.size()), line.number,
                    Direction::unknown);
}

void LineReader::note_once(std::string_view text, std::uint64_t line) {
    if (std::ranges::contains(notes_, text)) return;
    notes_.push_back(text);
    sink().on_note(text, line);
}

void LineReader::note_date_order(const std::optional<Date>& date, std::uint64_t line) {
    if (noted_date_order_ || !date || !date->ambiguous || habits().date_order_is_known) return;
    noted_date_order_ = true;
    sink().on_note(
        fmt::format("the order of day and month is unclear; the date is read as {}-{:02}-{:02}",
                    date->year, date->month, date->day),
        line);
}

}  // namespace canfdcom
