#pragma once

#include <optional>
#include <string_view>

#include "io/wait.hpp"

namespace canfdcom {

enum class StandardStream { in, out, error };

bool is_terminal(StandardStream stream);

/// Whether it is a terminal that takes the escape sequences for colour and for the cursor.
bool understands_escapes(StandardStream stream);

/// Whether colour and progress bars belong there: on a capable terminal, without NO_COLOR.
bool wants_decoration(StandardStream stream);

struct TerminalSize {
    unsigned columns = 0;
    unsigned rows = 0;

    bool operator==(const TerminalSize&) const = default;
};

/// None if the stream is no terminal, or if the terminal does not tell.
std::optional<TerminalSize> terminal_size(StandardStream stream);

/// Fires when the terminal of stdout has changed its size, and until take_resize() is called.
Watch watch_for_resize();

/// Whether the size has changed since the last call, or since the first watch_for_resize().
bool take_resize();

/// Unbuffered. A failure is ignored, as there is nowhere left to report it.
void write_stderr(std::string_view text);

/// To be called first of all. Afterwards a write that cannot be done fails instead of killing the
/// process, and a terminal understands colours.
void prepare_standard_streams();

}  // namespace canfdcom
