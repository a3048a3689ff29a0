#pragma once

#include <optional>
#include <string_view>

#include "can/frame.hpp"
#include "codec/flaw.hpp"

// The grammar of one SLCAN line, which is not empty and comes without its CR.

namespace canfdcom::slcan {

inline constexpr std::size_t stamp_digits = 4;
inline constexpr std::size_t longest_line = 1 + 8 + 1 + 2 * max_fd_length + stamp_digits;

constexpr std::size_t id_digits(bool extended) {
    return extended ? 8 : 3;
}

std::optional<Flaw> read_frame(std::string_view line, Frame& frame);

/// What follows the data. For a remote frame of length 2, four digits can be either.
enum class Trailer { none, stamp, filler, either };

/// `frame` was read from `line`.
Trailer trailer_of(std::string_view line, const Frame& frame);

/// The firmware that answers V in words of its own.
enum class Maker { other, weact, canable, canable2, elmue };

Maker maker_in(std::string_view line);

/// What a command or a reply is about; empty if the line is neither.
std::string_view meaning_of_command(std::string_view line);

}  // namespace canfdcom::slcan
