#pragma once

#include "base/link.hpp"

// Ways to wait on a link. They end in time and in bounded memory, whatever the device sends.

namespace canfdcom {

inline constexpr std::size_t longest_reply = std::size_t{64} * 1024;

/// The next bytes, or none once the deadline has passed.
Bytes read_before(Link& link, Instant deadline);

/// Waits for all of `duration`, and returns the first longest_reply bytes that came.
Bytes listen_for(Link& link, Duration duration);

/// Reads until the line has been silent for `quiet`, but for no more than about `limit`.
Bytes read_until_quiet(Link& link, Duration quiet, Duration limit);

}  // namespace canfdcom
