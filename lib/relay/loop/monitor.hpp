#pragma once

#include "analysis/live/live_view.hpp"
#include "relay/serial_end.hpp"

namespace canfdcom {

/// Shows the traffic of a port, in both directions, to --stats and to the live view.
class Monitor final : DecoderSink {
public:
    Monitor(FanOut watchers, LiveView* view) : watchers_(std::move(watchers)), view_(view) {}

    /// If not, it need not be told of frames.
    bool is_watching() const { return !watchers_.empty(); }

    void on_bytes(Direction direction, std::size_t count, Instant now);
    void on_received(const FrameEvent& event) { watchers_.on_frame(event); }

    /// Decodes the record again, so that only what has really left is shown, and when it left.
    void on_sent(ByteView record, const SerialEnd& serial_end);

    Deadline prepare(LiveView::Watches watches) const;
    void serve(const SerialEnd& serial_end, const Tally& tally, Instant now);

private:
    void on_frame(const FrameEvent& event) override;
    void on_damage(const Damage& /*damage*/) override {}

    FanOut watchers_;
    LiveView* view_;
    std::unique_ptr<Decoder> decoder_;
    const Mode* decoded_mode_ = nullptr;
    std::uint64_t faults_ = 0;
    std::optional<Speeds> speeds_;
};

}  // namespace canfdcom
