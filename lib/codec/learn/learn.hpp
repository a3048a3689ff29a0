#pragma once

#include "codec/detect/identify.hpp"
#include "codec/layout/layout.hpp"

// Works out the layout of binary records from a capture.

namespace canfdcom::learn {

/// Of each direction. More would take longer, and seldom show more.
inline constexpr std::size_t most_bytes = std::size_t{512} * 1024;
inline constexpr std::size_t most_known_frames = 64;

struct Lesson {
    layout::Layout layout;
    std::vector<Frame> first_frames;  // as the layout reads them
    std::vector<std::string> notes;

    /// Each says which known frame would settle it. With none, the layout explains the capture, and
    /// no other reading fits.
    std::vector<std::string> questions;
};

/// `known` are frames that are somewhere in the samples. Nothing if the bytes hold no records.
std::optional<Lesson> learn(std::span<const Sample> samples, const std::vector<Frame>& known);

/// The layout file, with the rest of the lesson as comments.
std::string to_toml(const Lesson& lesson);

/// Whether the bytes are binary records, which those of a wrong baud are not. Much quicker than
/// learn().
bool has_records(std::span<const Sample> samples);

}  // namespace canfdcom::learn
