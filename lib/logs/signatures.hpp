#pragma once

#include <optional>
#include <string_view>

#include "base/bytes.hpp"

// Kinds of file that their first bytes give away.

namespace canfdcom {

/// Whether `start` is too short to rule out the signature of a binary file.
bool may_become_signature(ByteView start);

/// pcap or pcapng.
bool is_packet_capture(ByteView start);

bool is_blf(ByteView start);

/// If the file is of a kind that we know but cannot read: what it is, and how to convert it.
std::optional<std::string_view> name_foreign_file(ByteView start);

/// The same for a log that is text, by its first line.
std::optional<std::string_view> name_foreign_log(std::string_view line);

}  // namespace canfdcom
