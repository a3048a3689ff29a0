#pragma once

#include "base/values.hpp"
#include "relay/converter.hpp"

namespace canfdcom {

/// An emulated adapter takes the bit rate that its host has sent, and says so.
inline void change_bitrate(Converter& converter, std::uint32_t bitrate) {
    Settings changed = converter.settings();
    changed.bitrate = bitrate;
    converter.apply(std::move(changed));
    converter.tally().say_of_port("the host set the adapter: " + format_rate(bitrate));
}

}  // namespace canfdcom
