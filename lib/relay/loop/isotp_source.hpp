#pragma once

#include "isotp/exchange.hpp"
#include "relay/loop/hub.hpp"
#include "relay/task.hpp"

namespace canfdcom {

/// A task whose requests and replies are whole ISO-TP messages.
struct IsotpOptions {
    std::vector<isotp::Request> requests;
    std::vector<Pattern> expect;
    std::optional<Duration> every;
    std::optional<std::uint64_t> count;
    std::optional<Duration> timeout;  // for each reply to begin if it asks once, else of the run

    bool asks_once() const { return !requests.empty() && !every; }

    /// Throws UsageError. Replies are asked to come no faster than `line` carries them.
    isotp::Exchange::Plan plan(const SerialLine& line) const;
};

/// Carries such a task out on the bus, once the adapter is set up.
class IsotpSource final : public Endpoint, Node, Hub::Filter, isotp::Exchange::Listener {
public:
    /// The event is that of the last frame that came.
    using Print = std::function<void(const FrameEvent& event, ByteView message)>;

    IsotpSource(const IsotpOptions& options, const SerialLine& line, Hub& hub, Print print);

    bool has_begun() const { return has_begun_; }
    bool is_done() const { return is_due(done_at_, hub().loop().now()); }

    /// After close(), which says why.
    bool has_failed() const { return has_failed_; }

    void prepare(EventLoop& loop) override;
    void serve(Instant now) override;
    void close() override;

private:
    bool can_begin() const;
    void begin(Instant now);
    void watch_frames_leave(Instant now);
    void send_what_is_due(Instant now);
    bool has_finished(Instant now) const;
    Message shortfall() const;

    bool wants_more() const override { return !has_enough_; }
    bool takes(const Frame& frame) override;
    bool is_selective() const override { return !options_.expect.empty(); }
    void deliver(const FrameEvent& event) override;

    void on_reply(isotp::Address from, ByteView data) override;
    void on_failure(const std::string& reason) override;

    const IsotpOptions& options_;
    Print print_;
    isotp::Exchange exchange_;
    const FrameEvent* event_ = nullptr;  // during deliver()

    bool has_begun_ = false;
    Deadline leaving_since_;
    Deadline next_turn_;
    Deadline end_;
    Deadline done_at_;

    std::uint64_t matches_ = 0;
    bool has_enough_ = false;
    bool has_failed_ = false;
    std::string other_reply_;  // the start of the last one that did not match
};

}  // namespace canfdcom
