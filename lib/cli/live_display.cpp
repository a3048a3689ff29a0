#include "cli/live_display.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "io/file.hpp"

namespace canfdcom {

LiveDisplay::LiveDisplay(bool takes_keys)
    : view_(takes_keys && is_terminal(StandardStream::out) ? Keyboard::open() : nullptr) {
    if (!is_terminal(StandardStream::out)) {
        throw UsageError(
            "--to: live needs a terminal; for a file or a pipe, use --to table or --to log");
    }
    catch_stop_signals();
    divert_messages([this](std::string_view message) { return take_message(message); });
}

LiveDisplay::~LiveDisplay() {
    close();
}

void LiveDisplay::finish() {
    close();
    if (!stop_requested()) print(draw_final_table(view_.picture()));
}

bool LiveDisplay::take_message(std::string_view message) {
    constexpr std::size_t most_held = 200;
    view_.picture().message = message;
    if (!holds_messages_ || !view_.is_open()) return false;
    if (held_.size() < most_held) {
        held_.emplace_back(message);
    } else {
        ++not_held_;
    }
    return true;
}

void LiveDisplay::close() {
    view_.close();
    divert_messages({});
    for (const std::string& message : std::exchange(held_, {})) say(message);
    if (not_held_ > 0)
        say(fmt::format("and {}", count_of(std::exchange(not_held_, 0), "more message")));
}

}  // namespace canfdcom
