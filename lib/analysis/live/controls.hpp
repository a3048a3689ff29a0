#pragma once

#include <functional>
#include <optional>
#include <string>

#include "analysis/live/screen.hpp"
#include "signals/database.hpp"

namespace canfdcom {

/// Turns keys into what the view shows, and into frames to transmit.
class Controls {
public:
    using Transmit = std::function<void(const Frame&)>;

    /// Without it, no frames can be typed.
    void let_user_type(Transmit transmit) { transmit_ = std::move(transmit); }
    void let_user_name_frames(const Database& database) { database_ = &database; }

    /// `keys` are as a VT100 sends them. Returns what was wrong with a line that they ended, if
    /// any.
    std::string take(std::string_view keys);

    /// The screen that was drawn last, which limits scrolling.
    void follow(const Screen& screen);

    const Viewport& viewport() const { return viewport_; }

    /// The last line but one: the keys.
    std::string help() const;

    /// The last line: what is being typed.
    std::string prompt() const;

private:
    static constexpr std::size_t longest_line = 1024;

    void press(char key);
    void press_special(std::string_view sequence);
    void enter();
    void send_by_name(const std::string& line);

    Transmit transmit_;
    const Database* database_ = nullptr;
    Viewport viewport_;
    std::size_t page_ = 1;
    std::size_t last_first_row_ = 0;

    std::string sequence_;  // of an escape sequence that has begun
    std::string line_;
    bool is_typing_filter_ = false;
    std::string mistake_;
};

}  // namespace canfdcom
