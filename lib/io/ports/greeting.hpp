#pragma once

#include <string>

#include "base/bytes.hpp"

// A serial device server in telnet or RFC 2217 mode greets with option negotiations, and changes
// some of the bytes that pass. Taken for raw data, both would make false frames.
//
// A web page can make a browser send any bytes to a port of this computer, but only after the first
// line of HTTP, or inside TLS.

namespace canfdcom {

enum class Greeting { raw, telnet, http, tls, unsure };

/// So many bytes always settle it.
inline constexpr std::size_t greeting_size = 9;

/// Judges the first bytes of a connection. `complete` says that no more came for a while.
Greeting judge_greeting(ByteView first, bool complete);

/// The same for a client of ours, which may also be a browser.
Greeting judge_client_greeting(ByteView first, bool complete);

/// Why a client that greets so is dropped.
std::string describe_stranger(Greeting greeting);

/// Whether a telnet server would pass on something other than these bytes.
bool telnet_would_change(ByteView bytes);

}  // namespace canfdcom
