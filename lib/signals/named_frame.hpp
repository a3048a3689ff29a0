#pragma once

#include "can/frame.hpp"
#include "signals/database.hpp"

namespace canfdcom {

struct NamedFrame {
    Frame frame;
    std::vector<std::string> roundings;  // a sentence for each number that became the nearest step
};

/// Whether the text starts like `Drive(`, as no other way of writing a frame does.
bool is_named_frame(std::string_view text);

/// Makes the frame for `Drive(Speed=-12.5,Mode=Run)`. A signal that is left out takes its start
/// value. Throws UsageError rather than clamp a value or make one up.
NamedFrame parse_named_frame(std::string_view text, const Database& database);

}  // namespace canfdcom
