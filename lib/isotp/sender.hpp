#pragma once

#include <string>

#include "base/deadline.hpp"
#include "isotp/isotp.hpp"

namespace canfdcom::isotp {

/// Sends one message at the pace that its receiver sets.
class Sender {
public:
    /// A receiver that only ever says "wait" is given up on.
    static constexpr unsigned most_waits = 100;

    /// The message must outlive the sender.
    explicit Sender(const Request& message) : message_(&message) {}

    /// The frame that is due. No other is until on_sent().
    std::optional<Frame> take_frame(Instant now);

    /// The last frame that was taken has left. Times count from here, since it may have queued.
    void on_sent(Instant now);

    /// A frame of that type from the receiver.
    void on_flow_control(const Frame& frame, Instant now);

    /// When take_frame() must next be called.
    Deadline deadline() const { return is_leaving_ || is_over() ? Deadline{} : due_; }

    bool has_taken_all() const { return sent_ == message_->data.size(); }
    bool is_over() const { return !failure_.empty() || (has_taken_all() && !is_leaving_); }

    /// Why the message did not get through; empty if nothing went wrong.
    const std::string& failure() const { return failure_; }

private:
    Frame next_frame();
    void fail(std::string_view why);

    const Request* message_;
    std::size_t sent_ = 0;  // bytes
    unsigned sequence_ = 0;
    bool is_leaving_ = false;
    bool awaits_flow_control_ = false;
    unsigned left_in_block_ = 0;  // 0 for no limit
    unsigned waits_ = 0;
    Duration separation_{};
    Instant last_sent_{};
    Instant due_{};  // of the next frame, or of the flow control that is awaited
    std::string failure_;
};

}  // namespace canfdcom::isotp
