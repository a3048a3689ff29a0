#include "analysis/live/live_view.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <utility>

#include "base/format.hpp"
#include "io/clock.hpp"
#include "text/styles.hpp"

namespace canfdcom {
namespace {

constexpr Duration draw_interval = 50ms;
constexpr TerminalSize usual_size = {.columns = 80, .rows = 24};

// The cursor is hidden only during a redraw, so a program that is killed leaves it visible.
constexpr std::string_view enter_alternate_screen = "\x1B[?1049h";
constexpr std::string_view leave_alternate_screen = "\x1B[?1049l";
constexpr std::string_view hide_cursor = "\x1B[?25l";
constexpr std::string_view show_cursor = "\x1B[?25h";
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
    watches[2] = keyboard_ ? keyboard_->watch() : Watch{};
    if (!unwritten_.empty() || (!is_stale_ && !changes_at_)) return std::nullopt;
    return is_stale_ ? next_draw_ : std::max(next_draw_, changes_at_.value_or(next_draw_));
}

void LiveView::take_keys(Watches watches, Instant now) {
    if (!watches[2].fired()) return;
    const std::string mistake = controls_.take(keyboard_->read());
    if (!mistake.empty()) picture_.message = mistake;
    is_stale_ = true;
    if (!controls_.viewport().is_paused) {
        paused_picture_.reset();
    } else if (!paused_picture_) {
        paused_picture_ = picture_;
        paused_at_ = now;
    }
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
        std::array<Watch, 4> watches = {watch};
        wait_for(watches, earliest({deadline, prepare(std::span{watches}.last<3>())}));
        const Instant time = now();
        take_keys(std::span{watches}.last<3>(), time);
        serve(time);
        arrival_ = time;
        if (watches[0].fired()) return true;
        if (is_due(deadline, time)) break;
    }
    return false;
}

Screen LiveView::compose(const TerminalSize& size, Instant now) {
    // Terminals differ in what they do after a character in the last column.
    const std::size_t columns = size.columns - 1;
    const bool shows_keys = keyboard_ && size.rows > 2;
    const ScreenFormat format{
        .columns = columns, .lines = size.rows - (shows_keys ? 2 : 1), .colour = colour_};
    const Deadline new_rates = picture_.update_rates(now);
    if (paused_picture_) paused_picture_->message = picture_.message;
    Screen screen = paused_picture_
                        ? draw_screen(*paused_picture_, format, paused_at_, controls_.viewport())
                        : draw_screen(picture_, format, now, controls_.viewport());
    screen.changes_at = paused_picture_ ? Deadline{} : earliest({new_rates, screen.changes_at});
    controls_.follow(screen);
    if (shows_keys) {
        screen.lines.push_back(fmt::format("{}{}{}", styles::inverse,
                                           controls_.help().substr(0, columns), styles::reset));
    }
    const std::string prompt = keyboard_ ? controls_.prompt() : "";
    screen.lines.push_back(prompt.substr(prompt.size() - std::min(prompt.size(), columns)));
    return screen;
}

void LiveView::draw(Instant now) {
    if (!std::exchange(is_open_, true)) unwritten_ += enter_alternate_screen;
    const TerminalSize size = terminal_size(StandardStream::out).value_or(usual_size);
    if (std::exchange(size_, size) != size) {
        unwritten_ += clear_screen;
        shown_.clear();
    }
    Screen screen = compose(size, now);
    changes_at_ = screen.changes_at;
    next_draw_ = now + draw_interval;
    is_stale_ = false;
    if (screen.lines == shown_) return;

    // The cursor ends on the last line, after what is being typed.
    shown_ = std::move(screen.lines);
    unwritten_ += hide_cursor;
    for (std::size_t index = 0; index < shown_.size(); ++index)
        unwritten_.append(go_to_line(index + 1)).append(shown_[index]).append(clear_rest_of_line);
    unwritten_ += show_cursor;
}

void LiveView::write() {
    if (!unwritten_.empty()) unwritten_.erase(0, terminal_.write(as_bytes(unwritten_)));
}

void LiveView::close() noexcept {
    constexpr Duration timeout = 5s;
    keyboard_.reset();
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
