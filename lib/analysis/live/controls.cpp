#include "analysis/live/controls.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "logs/readers/candump_line.hpp"
#include "signals/named_frame.hpp"

namespace canfdcom {
namespace {

constexpr char escape = '\x1B';
constexpr char ctrl_u = '\x15';

bool is_complete(std::string_view sequence) {
    return sequence.size() > 16 || (sequence.size() > 2 && sequence.back() >= '@');
}

}  // namespace

std::string Controls::take(std::string_view keys) {
    for (const char key : keys) {
        if (sequence_.size() == 1 && key != '[' && key != 'O') sequence_.clear();
        if (key == escape) {
            sequence_ = key;
        } else if (sequence_.empty()) {
            press(key);
        } else if (is_complete(sequence_ += key)) {
            press_special(std::exchange(sequence_, {}).substr(2));
        }
    }
    // The key Esc is an escape that nothing follows. A slow line may still bring the rest.
    if (keys.ends_with(escape)) {
        line_.clear();
        is_typing_filter_ = false;
    }
    return std::exchange(mistake_, {});
}

void Controls::press(char key) {
    const bool is_typing = is_typing_filter_ || !line_.empty();
    if (key == '\r' || key == '\n') {
        enter();
    } else if (key == '\b' || key == '\x7F') {
        if (line_.empty()) is_typing_filter_ = false;
        if (!line_.empty()) line_.pop_back();
    } else if (key == ctrl_u) {
        line_.clear();
    } else if (key == ' ' && !is_typing) {
        viewport_.is_paused = !viewport_.is_paused;
    } else if (key == '/' && !is_typing) {
        is_typing_filter_ = true;
    } else if ((is_typing_filter_ || transmit_) && line_.size() <= longest_line) {
        // Dropping a key in silence could turn a typing mistake into another frame.
        line_ += is_printable(key) ? key : '?';
    }
}

void Controls::press_special(std::string_view sequence) {
    const auto is = [&](std::initializer_list<std::string_view> forms) {
        return std::ranges::contains(forms, sequence);
    };
    std::size_t& first = viewport_.first_row;
    if (is({"A"})) first -= std::min<std::size_t>(first, 1);
    if (is({"B"})) ++first;
    if (is({"5~"})) first -= std::min(first, page_);
    if (is({"6~"})) first += page_;
    if (is({"H", "1~", "7~"})) first = 0;
    if (is({"F", "4~", "8~"})) first = last_first_row_;
    first = std::min(first, last_first_row_);
}

void Controls::enter() {
    const std::string line = std::exchange(line_, {});
    if (std::exchange(is_typing_filter_, false)) {
        try {
            viewport_.filter = trim(line).empty() ? IdList{} : parse_id_list(trim(line));
            viewport_.first_row = 0;
        } catch (const UsageError& error) {
            mistake_ = fmt::format("the filter is not changed: {}", error.what());
        }
    } else if (database_ != nullptr && is_named_frame(line) && line.size() <= longest_line) {
        send_by_name(line);
    } else if (!line.empty()) {
        const LogEntry entry = read_candump_line(line);
        if (entry.kind == LogEntry::Kind::frame && line.size() <= longest_line)
            return transmit_(entry.frame);
        mistake_ =
            fmt::format("{} was not sent: {}", cite(line),
                        entry.reason.empty() ? "write a frame such as 123#1122" : entry.reason);
    }
}

void Controls::send_by_name(const std::string& line) try {
    const NamedFrame named = parse_named_frame(line, *database_);
    transmit_(named.frame);
    if (!named.roundings.empty()) mistake_ = list_of(named.roundings, "and");
} catch (const UsageError& error) {
    mistake_ = fmt::format("not sent: {}", error.what());
}

void Controls::follow(const Screen& screen) {
    page_ = std::max<std::size_t>(screen.rows_shown, 1);
    last_first_row_ = screen.last_first_row;
    viewport_.first_row = std::min(viewport_.first_row, last_first_row_);
}

std::string Controls::help() const {
    if (is_typing_filter_)
        return "IDs to show, such as 181,700-7FF   Enter alone: all   Esc: cancel";
    if (!line_.empty()) return "Enter: send the frame   Esc: cancel";
    return fmt::format("Up/Down: scroll  Space: {}  /: filter  {}Ctrl-C: quit",
                       viewport_.is_paused ? "go on" : "pause",
                       transmit_ ? "123#11 Enter: send  " : "");
}

std::string Controls::prompt() const {
    if (is_typing_filter_) return "filter: " + line_;
    return transmit_ ? "> " + line_ : "";
}

}  // namespace canfdcom
