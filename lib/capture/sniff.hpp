#pragma once

#include "capture/capture.hpp"

namespace canfdcom {

/// What the start of a capture shows it to be.
enum class Content { raw, slcan_text, frames, packets, log, csv, strace, sigrok, requests };

/// `text` is `sample` after a TextDecoder, and `whole` is as much of it as is whole lines. A kind
/// of file that we cannot read is a UsageError.
Content sniff(ByteView sample, std::string_view text, std::string_view whole,
              const CaptureOptions& options);

/// For a capture that is known to be a table: Content::frames or Content::csv.
Content sniff_table(std::string_view text);

/// The length of the line that PuTTY puts before raw bytes, or 0.
std::size_t banner_length(ByteView sample);

}  // namespace canfdcom
