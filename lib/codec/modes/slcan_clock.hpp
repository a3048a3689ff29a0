#pragma once

#include <optional>

#include "base/hex.hpp"
#include "base/time.hpp"
#include "codec/modes/slcan_line.hpp"

namespace canfdcom {

/// Turns the time stamps that an SLCAN adapter puts after its frames into times.
class SlcanClock {
public:
    /// `record` is the line that `frame` came from.
    std::optional<Timestamp> read(const Frame& frame, ByteView record) {
        std::string_view line = as_text(record);
        if (!line.empty() && !is_hex(line.back())) line.remove_suffix(1);
        const slcan::Trailer trailer = slcan::trailer_of(line, frame);
        if (trailer != slcan::Trailer::either) has_stamps_ = trailer == slcan::Trailer::stamp;
        if (!has_stamps_) return std::nullopt;
        const auto milliseconds = parse_hex_number(line.substr(line.size() - slcan::stamp_digits));
        if (!milliseconds) return std::nullopt;
        const Duration stamp = *milliseconds * 1ms;
        // The protocol wraps after a minute, but some adapters use all 16 bits.
        if (stamp >= period_) period_ = 65536ms;
        if (stamp < last_) wrapped_ += period_;
        last_ = stamp;
        return wrapped_ + stamp;
    }

private:
    bool has_stamps_ = false;
    Duration period_ = 60s;
    Duration last_{};
    Duration wrapped_{};
};

}  // namespace canfdcom
