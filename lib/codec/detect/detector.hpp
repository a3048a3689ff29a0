#pragma once

#include <memory>

#include "codec/detect/identify.hpp"

namespace canfdcom {

/// Makes decoders that hold their bytes until the mode is evident, and then decode all of them.
/// The directions of one conversation share a detector, so that each is evidence for the other.
///
/// With Role::host, pauses prompt a decision. An analyst's pauses may be those of a log, whose
/// later bytes are already at hand, so there the owner calls hurry() and finish().
class ModeDetector {
public:
    class Listener {
    public:
        virtual ~Listener() = default;

        /// Comes before the first frame. If `provisional`, the frames so far are the same in
        /// another mode, and a second call follows when one tells them apart.
        virtual void on_detected(const Conversion& conversion, bool provisional) = 0;

        /// The held bytes are dropped as damage after this returns, and detection starts afresh.
        virtual void on_undetected(const Message& reason) = 0;
    };

    static constexpr std::size_t most_held_bytes = std::size_t{64} * 1024;

    /// `base` has the settings other than the mode.
    ModeDetector(const Conversion& base, Modes modes, Listener& listener);

    /// The detector must outlive the decoder's last call.
    std::unique_ptr<Decoder> make_decoder(Flow flow, DecoderSink& sink);

    /// No more bytes are at hand: decides if few frames allow it.
    void hurry();

    /// No more bytes will come: decides, or gives up.
    void finish();

private:
    class Lane;
    enum class Urgency { patient, hurried, final };

    void decide(Urgency urgency);
    void adopt(const Identification& result);
    std::size_t held_bytes() const;

    Conversion base_;
    Modes modes_;
    Listener& listener_;
    std::vector<Lane*> lanes_;
    std::optional<Conversion> chosen_;
    bool provisional_ = false;
    std::size_t next_attempt_;
    std::size_t last_attempt_ = 0;  // the bytes held at the last hurried one
};

}  // namespace canfdcom
