#pragma once

#include "analysis/live/live_view.hpp"
#include "analysis/statistics.hpp"
#include "relay/serial_end.hpp"

namespace canfdcom {

/// Shows the traffic of a port, in both directions, to --stats and to the live view.
class Monitor final : FrameSink {
public:
    /// Either may be null.
    Monitor(Statistics* statistics, LiveView* view) : statistics_(statistics), view_(view) {}

    /// If not, it need not be told of frames.
    bool is_watching() const { return statistics_ != nullptr || view_ != nullptr; }

    void on_bytes(Direction direction, std::size_t count, Instant now);
    void on_received(const Frame& frame, Timestamp time, Instant now);

    /// Decodes the record again, so that only what has really left is shown, and when it left.
    void on_sent(ByteView record, const SerialEnd& serial_end, Instant now);

    Deadline prepare(LiveView::Watches watches) const;
    void serve(const SerialEnd& serial_end, const Tally& tally, Instant now);

private:
    void show(const Frame& frame, const Passage& passage, Instant now);
    void on_frame(const Frame& frame, const Record& record) override;
    void on_damage(const Damage& /*damage*/) override {}

    Statistics* statistics_;
    LiveView* view_;
    std::unique_ptr<Decoder> decoder_;
    const Mode* decoded_mode_ = nullptr;
    Instant sent_at_;
    std::uint64_t faults_ = 0;
    std::optional<Speeds> speeds_;
};

}  // namespace canfdcom
