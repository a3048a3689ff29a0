#include "relay/loop/live_endpoint.hpp"

#include <numeric>
#include <utility>

namespace canfdcom {
namespace {

class LiveEndpoint final : public Endpoint, Node {
public:
    LiveEndpoint(LiveView& view, bool only_watches, Hub& hub)
        : Node(hub, {.name = "keyboard", .only_watches = only_watches}), view_(view) {
        set_active(true, false);
        if (!only_watches) view.let_user_type([this](const Frame& frame) { transmit(frame); });
    }

    ~LiveEndpoint() override { view_.let_user_type({}); }

    void prepare(EventLoop& loop) override {
        std::array<Watch, LiveView::Watches::extent> wanted;
        loop.wake_at(view_.prepare(wanted));
        for (std::size_t i = 0; i < wanted.size(); ++i) loop.watch(watches_[i], wanted[i]);
    }

    void serve(Instant now) override {
        if (!hub().loop().is_draining()) view_.take_keys(watches_, now);
    }

    /// Touching the picture causes a redraw, so only changes are passed on.
    void flush() override {
        const Instant now = hub().loop().now();
        const PortEndpoint& port = hub().port();
        show_bytes(Direction::received, bytes_read_, port.bytes_read());
        show_bytes(Direction::sent, bytes_written_, port.bytes_written());

        const FaultCounts counts = hub().tally().faults();
        const auto faults = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
        if (std::exchange(faults_, faults) != faults) view_.picture().faults = faults;

        const SerialEnd& serial_end = port.serial_end();
        const Settings& settings = serial_end.settings();
        const Speeds speeds{
            serial_end.bitrate(), settings.data_bitrate,
            serial_end.is_limited_by_baud() ? std::optional{settings.serial} : std::nullopt};
        if (!speeds_ || speeds_->bitrate != speeds.bitrate || speeds_->serial != speeds.serial)
            view_.picture().set_speeds(speeds_.emplace(speeds));
        view_.serve(now);
    }

private:
    void show_bytes(Direction direction, std::uint64_t& shown, std::uint64_t total) {
        if (total == shown) return;
        const auto count = static_cast<std::size_t>(total - std::exchange(shown, total));
        view_.picture().add_serial_bytes(direction, count, hub().loop().now());
    }

    void deliver(const FrameEvent& /*event*/) override { count_written(1); }

    LiveView& view_;
    std::array<Watch, LiveView::Watches::extent> watches_;
    std::uint64_t bytes_read_ = 0;
    std::uint64_t bytes_written_ = 0;
    std::uint64_t faults_ = 0;
    std::optional<Speeds> speeds_;
};

}  // namespace

std::unique_ptr<Endpoint> make_live_endpoint(LiveView& view, bool only_watches, Hub& hub) {
    return std::make_unique<LiveEndpoint>(view, only_watches, hub);
}

}  // namespace canfdcom
