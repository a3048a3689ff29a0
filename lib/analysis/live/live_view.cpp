#include "analysis/live/live_view.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <utility>

#include "base/format.hpp"
#include "io/clock.hpp"

namespace canfdcom {
namespace {

constexpr Duration draw_interval = 50ms;
constexpr TerminalSize usual_size = {.columns = 80, .rows = 24};

// The alternate screen is the only state that lasts between redraws. So a program that is
// suspended or killed leaves a terminal that still works.
constexpr std::string_view enter_alternate_screen = "\x1B[?1049h";
constexpr std::string_view leave_alternate_screen = "\x1B[?1049l";
constexpr std::string_view save_and_hide_cursor = "\0337\x1B[?25l";
constexpr std::string_view restore_and_show_cursor = "\0338\x1B[?25h";
constexpr std::string_view clear_screen = "\x1B[2J";
constexpr std::string_view clear_rest_of_line = "\x1B[K";

std::string go_to_line(std::size_t number) {
    return fmt::format("\x1B[{}H", number);
}

}  // namespace

void LiveView::on_frame(const FrameEvent& event) {
    const Instant time = now();
    FrameEvent timed = event;
    if (!timed.time && arrival_) timed.time = arrival_->time_since_epoch();
    picture().add(timed, time);
    picture_.add_serial_bytes(event.direction, event.record.bytes.size(), time);
}

Deadline LiveView::prepare(Watches watches) const {
    watches[0] = resize_;
    watches[1] = unwritten_.empty() ? Watch{} : terminal_.room();
    if (!unwritten_.empty() || (!is_stale_ && !changes_at_)) return std::nullopt;
    return is_stale_ ? next_draw_ : std::max(next_draw_, changes_at_.value_or(next_draw_));
}

void LiveView::serve(Instant now) {
    if (take_resize()) {
        size_ = {};
        is_stale_ = true;
    }
    if (unwritten_.empty() && now >= next_draw_ && (is_stale_ || is_due(changes_at_, now)))
        draw(now);
    write();
}

bool LiveView::serve_until(Watch watch, Deadline deadline) {
    while (!stop_requested()) {
        std::array<Watch, 3> watches = {watch};
        wait_for(watches, earliest({deadline, prepare(std::span{watches}.last<2>())}));
        const Instant time = now();
        serve(time);
        arrival_ = time;
        if (watches[0].fired()) return true;
        if (is_due(deadline, time)) break;
    }
    return false;
}

void LiveView::draw(Instant now) {
    if (!std::exchange(is_open_, true)) unwritten_ += enter_alternate_screen;
    const TerminalSize size = terminal_size(StandardStream::out).value_or(usual_size);
    if (std::exchange(size_, size) != size) {
        // The cursor stays on the last line, where the user can type frames.
        unwritten_ += fmt::format("{}{}", clear_screen, go_to_line(size.rows));
        shown_.clear();
    }
    // Terminals differ in what they do after a character in the last column.
    const ScreenFormat format{
        .columns = size.columns - 1, .lines = size.rows - 1, .colour = colour_};
    const Deadline new_rates = picture_.update_rates(now);
    Screen screen = draw_screen(picture_, format, now);
    changes_at_ = earliest({new_rates, screen.changes_at});
    next_draw_ = now + draw_interval;
    is_stale_ = false;
    if (screen.lines == shown_) return;

    // Every line is drawn, because a typed line scrolls the screen.
    shown_ = std::move(screen.lines);
    unwritten_ += save_and_hide_cursor;
    for (std::size_t index = 0; index < shown_.size(); ++index)
        unwritten_.append(go_to_line(index + 1)).append(shown_[index]).append(clear_rest_of_line);
    unwritten_ += restore_and_show_cursor;
}

void LiveView::write() {
    if (!unwritten_.empty()) unwritten_.erase(0, terminal_.write(as_bytes(unwritten_)));
}

void LiveView::close() noexcept {
    constexpr Duration timeout = 5s;
    if (!std::exchange(is_open_, false)) return;
    try {
        unwritten_ += leave_alternate_screen;
        const Instant deadline = now() + timeout;
        for (write(); !unwritten_.empty() && now() < deadline; write()) {
            Watch room = terminal_.room();
            wait_for({&room, 1}, deadline);
        }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
        // The terminal has gone, so there is nothing to restore.
    }
}

}  // namespace canfdcom
