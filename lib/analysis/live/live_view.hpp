#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/live/controls.hpp"
#include "io/keyboard.hpp"
#include "io/live_streams.hpp"
#include "io/terminal.hpp"

namespace canfdcom {

/// Shows a BusPicture on the terminal of stdout, for a loop that must never block. A terminal that
/// is slow gets fewer screens.
class LiveView final : public FrameSink {
public:
    using Watches = std::span<Watch, 3>;

    /// Without a keyboard, the view cannot be scrolled, paused or filtered.
    explicit LiveView(std::unique_ptr<Keyboard> keyboard) : keyboard_(std::move(keyboard)) {}
    LiveView(const LiveView&) = delete;
    LiveView& operator=(const LiveView&) = delete;
    ~LiveView() override { close(); }

    /// The bytes of its record, if it has one, count towards the serial load.
    void on_frame(const FrameEvent& event) override;

    /// For changing the picture. A redraw follows.
    BusPicture& picture() {
        is_stale_ = true;
        return picture_;
    }

    /// Fills in what to wait for, and returns until when.
    Deadline prepare(Watches watches) const;

    /// `watches` are those of prepare(), after the wait.
    void take_keys(Watches watches, Instant now);

    /// Values are then shown, and frames may be typed by name.
    void use(const Database& database) {
        picture_.show_signals(database);
        controls_.let_user_name_frames(database);
    }

    bool has_keyboard() const { return keyboard_ != nullptr; }
    void let_user_type(Controls::Transmit transmit) {
        controls_.let_user_type(std::move(transmit));
    }

    /// Redraws if it is time to. The first call takes the terminal over.
    void serve(Instant now);

    /// For a caller with no loop of its own: serves the view until `watch` fires, which returns
    /// true, or until the deadline or a stop signal. A frame without a time then gets that of its
    /// arrival.
    bool serve_until(Watch watch, Deadline deadline);

    /// Whether the terminal shows the view, so that other output would disturb it.
    bool is_open() const { return is_open_; }

    /// Gives the terminal back as it was. This waits for a slow one.
    void close() noexcept;

private:
    void draw(Instant now);
    Screen compose(const TerminalSize& size, Instant now);
    void write();

    BusPicture picture_;
    std::optional<BusPicture> paused_picture_;
    Instant paused_at_;
    std::unique_ptr<Keyboard> keyboard_;
    Controls controls_;
    LiveOutput terminal_;
    Watch resize_ = watch_for_resize();
    bool colour_ = wants_decoration(StandardStream::out);

    TerminalSize size_;
    std::vector<std::string> shown_;
    std::string unwritten_;
    std::optional<Instant> arrival_;
    Instant next_draw_;
    Deadline changes_at_;
    bool is_stale_ = true;
    bool is_open_ = false;
};

}  // namespace canfdcom
