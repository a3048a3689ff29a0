#pragma once

#include "logs/frame_writer.hpp"

namespace canfdcom {

constexpr bool can_hold_long_message(FrameFormat format) {
    return format == FrameFormat::log || format == FrameFormat::compact ||
           format == FrameFormat::json;
}

/// The line for a frame that has `data`, of any length, in place of its own.
std::string format_long_message(WriterOptions options, FrameEvent event, ByteView data);

}  // namespace canfdcom
