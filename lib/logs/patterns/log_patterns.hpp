#pragma once

#include <optional>

#include "codec/layout/line_pattern.hpp"

namespace canfdcom::logs {

/// How to read a text log that has a frame on each line.
struct LogPatterns {
    std::vector<layout::LinePattern> patterns{};

    /// The patterns from this one on are of frames that were sent.
    std::optional<std::size_t> first_sent{};

    /// The times start again at zero after this long.
    std::optional<Duration> wrap{};

    /// What had to be assumed, for the user to check. Each is a literal.
    std::vector<std::string_view> guesses{};

    /// How many lines of the sample fit.
    std::size_t frames = 0;

    /// The lines name their ID and state their length, so they cannot be serial bytes.
    bool is_certain = false;
};

/// The first whole lines of `text` that are not blank.
std::vector<std::string> sample_lines(std::string_view text, bool is_whole);

/// For the programs whose lines say more than their shape can show.
std::optional<LogPatterns> find_known_patterns(std::span<const std::string> lines);

/// Works the patterns out from the start of a log. Nothing, unless most lines with numbers then
/// fit. A last line without its end can only confirm them.
std::optional<LogPatterns> guess_patterns(std::string_view text);

}  // namespace canfdcom::logs
