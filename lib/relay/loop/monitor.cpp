#include "relay/loop/monitor.hpp"

#include <numeric>
#include <utility>

#include "codec/mode.hpp"
#include "io/clock.hpp"

namespace canfdcom {

void Monitor::on_bytes(Direction direction, std::size_t count, Instant now) {
    if (view_ != nullptr) view_->picture().add_serial_bytes(direction, count, now);
}

void Monitor::on_sent(ByteView record, const SerialEnd& serial_end) {
    const Mode* mode = serial_end.settings().mode;
    if (std::exchange(decoded_mode_, mode) != mode || !decoder_) {
        decoder_ = make_decoder(serial_end.settings().conversion(Role::converter),
                                serial_end.written_flow(), *this);
    }
    decoder_->feed(record);
    decoder_->pause(Pause::end);
}

void Monitor::on_frame(const FrameEvent& event) {
    watchers_.on_frame({event.frame, Direction::sent, wall_clock()});
}

Deadline Monitor::prepare(LiveView::Watches watches) const {
    return view_ != nullptr ? view_->prepare(watches) : Deadline{};
}

/// Touching the picture causes a redraw, so only changes are passed on.
void Monitor::serve(const SerialEnd& serial_end, const Tally& tally, Instant now) {
    if (view_ == nullptr) return;
    const FaultCounts counts = tally.faults();
    const std::uint64_t faults = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    if (std::exchange(faults_, faults) != faults) view_->picture().faults = faults;

    const Settings& settings = serial_end.settings();
    const Speeds speeds{
        serial_end.bitrate(), settings.data_bitrate,
        serial_end.is_limited_by_baud() ? std::optional{settings.serial} : std::nullopt};
    if (!speeds_ || speeds_->bitrate != speeds.bitrate || speeds_->serial != speeds.serial)
        view_->picture().set_speeds(speeds_.emplace(speeds));
    view_->serve(now);
}

}  // namespace canfdcom
