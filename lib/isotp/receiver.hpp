#pragma once

#include <string>

#include "base/deadline.hpp"
#include "isotp/isotp.hpp"

namespace canfdcom::isotp {

/// Joins the messages that come from one address.
class Receiver {
public:
    struct Outcome {
        std::optional<FlowStatus> answer{};  // the flow control that is to be sent
        ByteView message{};                  // if it is complete; valid until the next frame
        std::string failure{};               // why a message is lost
    };

    explicit Receiver(Address address) : address_(address) {}

    Address address() const { return address_; }
    bool is_receiving() const { return end_.has_value(); }
    Deadline deadline() const { return end_; }

    Outcome take(const Frame& frame, Instant now);

    /// Gives up a message whose next frame is overdue, and returns the failure.
    std::string check_time(Instant now);

    /// Gives up the message that is under way, if any, and returns the failure.
    std::string give_up(std::string_view why);

private:
    Outcome take_single(ByteView bytes);
    Outcome take_first(ByteView bytes, Instant now);
    Outcome take_consecutive(ByteView bytes, Instant now);
    std::string describe(std::string_view problem) const;

    Address address_;
    Bytes data_;
    std::size_t size_ = 0;
    unsigned sequence_ = 0;  // of the last frame
    Deadline end_;
};

/// Asks for all of a message at once, with this time between its frames.
Frame make_flow_control(Address address, FlowStatus status, Duration separation);

}  // namespace canfdcom::isotp
