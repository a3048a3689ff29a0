#pragma once

#include "capture/capture.hpp"

namespace canfdcom {

/// Whether a text that could be a terminal's log of serial bytes has a CAN frame on each line.
bool holds_frame_lines(std::string_view text, const CaptureOptions& options);

}  // namespace canfdcom
