#pragma once

#include <string>
#include <vector>

#include "analysis/live/bus_picture.hpp"
#include "can/id_list.hpp"

namespace canfdcom {

struct Screen {
    std::vector<std::string> lines;  // with the escape sequences of their styles
    Deadline changes_at;             // when time alone will change one of them
    std::size_t rows_shown = 0;
    std::size_t last_first_row = 0;  // scrolling further would show no more
};

/// Which rows the user wants to see.
struct Viewport {
    std::size_t first_row = 0;  // among those that pass the filter
    IdList filter{};            // empty for all
    bool is_paused = false;
};

struct ScreenFormat {
    std::size_t columns = 80;
    std::size_t lines = 24;
    bool colour = false;
};

/// The status line, as many rows as fit, and the latest message. It fills all of the lines.
Screen draw_screen(const BusPicture& picture, const ScreenFormat& format, Instant now,
                   const Viewport& viewport = {});

/// Every row with all of its data, and no styles: what remains on the terminal afterwards.
std::string draw_final_table(const BusPicture& picture);

}  // namespace canfdcom
