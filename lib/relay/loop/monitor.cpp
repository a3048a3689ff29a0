#include "relay/loop/monitor.hpp"

#include <numeric>
#include <utility>

#include "codec/mode.hpp"
#include "io/clock.hpp"

namespace canfdcom {

void Monitor::on_bytes(Heading heading, std::size_t count, Instant now) {
    if (view_ != nullptr) view_->picture().add_serial_bytes(heading, count, now);
}

void Monitor::on_received(const Frame& frame, Timestamp time, Instant now) {
    show(frame, {time, Heading::received}, now);
}

void Monitor::on_sent(ByteView record, const Station& station, Instant now) {
    const Mode* mode = station.settings().mode;
    if (std::exchange(decoded_mode_, mode) != mode || !decoder_) {
        decoder_ = make_decoder(station.settings().conversion(Role::converter),
                                station.written_flow(), *this);
    }
    sent_at_ = now;
    decoder_->feed(record);
    decoder_->pause(Pause::end);
}

void Monitor::on_frame(const Frame& frame, const Record& /*record*/) {
    show(frame, {wall_clock(), Heading::sent}, sent_at_);
}

void Monitor::show(const Frame& frame, const Passage& passage, Instant now) {
    if (statistics_ != nullptr) statistics_->add(frame, passage);
    if (view_ != nullptr) view_->picture().add(frame, passage, now);
}

Deadline Monitor::prepare(LiveView::Watches watches) const {
    return view_ != nullptr ? view_->prepare(watches) : Deadline{};
}

/// Touching the picture causes a redraw, so only changes are passed on.
void Monitor::serve(const Station& station, const Tally& tally, Instant now) {
    if (view_ == nullptr) return;
    const FaultCounts counts = tally.faults();
    const std::uint64_t faults = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    if (std::exchange(faults_, faults) != faults) view_->picture().faults = faults;

    const Settings& settings = station.settings();
    const Speeds speeds{
        station.bitrate(), settings.data_bitrate,
        station.is_limited_by_baud() ? std::optional{settings.serial} : std::nullopt};
    if (!speeds_ || speeds_->bitrate != speeds.bitrate || speeds_->serial != speeds.serial)
        view_->picture().set_speeds(speeds_.emplace(speeds));
    view_->serve(now);
}

}  // namespace canfdcom
