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
        const std::size_t at = 2 + slcan::id_digits(frame.extended) + 2 * frame.payload().size();
        if (record.size() < at + slcan::stamp_digits) return std::nullopt;
        const auto milliseconds = parse_hex_number(as_text(record).substr(at, slcan::stamp_digits));
        if (!milliseconds) return std::nullopt;
        const Duration stamp = *milliseconds * 1ms;
        // The protocol wraps after a minute, but some adapters use all 16 bits.
        if (stamp >= period_) period_ = 65536ms;
        if (stamp < last_) wrapped_ += period_;
        last_ = stamp;
        return wrapped_ + stamp;
    }

private:
    Duration period_ = 60s;
    Duration last_{};
    Duration wrapped_{};
};

}  // namespace canfdcom
