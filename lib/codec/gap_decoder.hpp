#pragma once

#include "codec/buffered_decoder.hpp"

namespace canfdcom {

/// The base of decoders for which everything up to a gap is one serial frame.
class GapDecoder : public BufferedDecoder {
public:
    GapDecoder(DecoderSink& sink, std::size_t longest, const Flaw& too_long)
        : BufferedDecoder(sink), longest_(longest), too_long_(too_long) {}

protected:
    /// Must take() or skip() all of rest(), which is one serial frame of an allowed length.
    virtual void convert() = 0;

private:
    void scan(std::optional<Pause> pause) final {
        if (pending() > longest_ || skipping()) skip(pending(), too_long_);
        if (!pause) return;
        if (pending() > 0) convert();
        if (skipping()) report_skipped();
    }

    std::size_t longest_;
    Flaw too_long_;
};

}  // namespace canfdcom
