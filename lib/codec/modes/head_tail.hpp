#pragma once

#include "codec/record_scanner.hpp"

// head-tail: head, length, type, ID (big-endian), data, tail. The length counts type, ID and data.

namespace canfdcom::head_tail {

/// Probes a record, whatever its first and last bytes are. Sets all of `frame` but its data.
Probe probe_between_delimiters(ByteView bytes, Frame& frame);

}  // namespace canfdcom::head_tail
