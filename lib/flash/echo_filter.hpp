#pragma once

#include "flash/xmodem.hpp"

namespace canfdcom::flash {

/// Recognises our own bytes on a line that returns them, as many RS-485 adapters do. It needs no
/// setting, because no receiver sends what a block starts with.
class EchoFilter {
public:
    void expect(ByteView written) {
        written_.assign(written.begin(), written.end());
        returned_ = 0;
    }

    /// Whether the next byte from the line is part of the echo.
    bool swallows(Byte byte) {
        if (returned_ == written_.size()) return false;
        // Noise changes an echo too, so a known one is only counted. A request may come before it.
        const bool is_echo = line_echoes_ && (returned_ > 0 || byte != control::crc_request);
        if (!is_echo && byte != written_[returned_]) {
            returned_ = 0;
            return false;
        }
        line_echoes_ |= ++returned_ == block_lead_size;
        return true;
    }

private:
    Bytes written_;
    std::size_t returned_ = 0;
    bool line_echoes_ = false;
};

}  // namespace canfdcom::flash
