#pragma once

#include "base/bytes.hpp"

// A serial device server in telnet or RFC 2217 mode greets with option negotiations, and changes
// some of the bytes that pass. Taken for raw data, both would make false frames.

namespace canfdcom {

enum class Greeting { raw, telnet, unsure };

/// So many bytes always settle it.
inline constexpr std::size_t greeting_size = 6;

/// Judges the first bytes of a connection. `complete` says that no more came for a while.
Greeting judge_greeting(ByteView first, bool complete);

/// Whether a telnet server would pass on something other than these bytes.
bool telnet_would_change(ByteView bytes);

}  // namespace canfdcom
