#pragma once

#include <vector>

#include "can/id_list.hpp"
#include "isotp/receiver.hpp"
#include "isotp/sender.hpp"

namespace canfdcom::isotp {

/// A tester's side: sends requests one after another, and joins the replies. With no requests it
/// only listens, and sends no flow control.
class Exchange {
public:
    static constexpr std::size_t most_ecus = 64;

    /// How long an ECU may take after it has said "response pending".
    static constexpr Duration pending_timeout = 5s;

    struct Plan {
        std::vector<Request> requests{};
        IdList reply_ids{};           // if there are none, no reply is awaited
        Duration reply_timeout = 1s;  // from the end of a request to the start of its reply
        Duration separation{};        // which the ECUs are asked to keep
    };

    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_reply(Address from, ByteView data) = 0;
        virtual void on_failure(const std::string& reason) = 0;
    };

    /// Throws UsageError if it is not known where the flow control for a request will come from.
    static void check(const Plan& plan);

    Exchange(Plan plan, Listener& listener) : plan_(std::move(plan)), listener_(listener) {}

    /// Begins with the first request. It may be called again once is_idle().
    void start();

    /// Takes every frame that is received.
    void on_frame(const Frame& frame, Instant now);

    /// Does what is due, and returns the next frame to send. Call it until it returns none.
    std::optional<Frame> take_frame(Instant now);

    /// All the frames that were taken have left.
    void on_sent(Instant now);

    Deadline deadline() const;

    /// Whether the last request is on its way or done, so that a reply now is one to it.
    bool has_asked_all() const { return next_ == plan_.requests.size() && has_asked(); }

    /// Whether nothing more is sent or awaited.
    bool is_over() const { return !sender_ && !plan_.requests.empty() && answers_.empty(); }

    /// Whether the last request that was sent got a reply.
    bool has_reply() const { return has_reply_; }

    /// Whether all that is left is to wait for further replies.
    bool is_idle() const;

    /// Reports what is still under way when the run ends.
    void stop();

private:
    struct Ecu {
        Receiver receiver;
        Deadline pending_end{};

        bool is_replying() const { return receiver.is_receiving() || pending_end; }
    };

    bool has_asked() const {
        return plan_.requests.empty() || (sender_ && sender_->has_taken_all());
    }
    const Request& request() const { return plan_.requests[next_ - 1]; }
    Ecu* ecu_at(Address address);
    void take_reply_frame(Ecu& ecu, const Frame& frame, Instant now);
    void advance(Instant now);
    void send_next();
    void fail(const std::string& reason);

    Plan plan_;
    Listener& listener_;
    std::size_t next_ = 0;          // of the requests
    std::optional<Sender> sender_;  // of the request that is being sent or answered
    Deadline reply_end_;
    bool has_reply_ = false;
    bool has_failed_ = false;
    std::vector<Ecu> ecus_;
    std::vector<Frame> answers_;  // flow control
};

}  // namespace canfdcom::isotp
