#pragma once

#include "relay/buses/outbox.hpp"
#include "relay/loop/node.hpp"

namespace canfdcom {

/// A node whose frames wait in an Outbox of its own. If that is full, it alone loses them.
class QueuedNode : public Node {
public:
    using Node::Node;

    void deliver(const FrameEvent& event) final {
        if (outbox_.is_full()) return losses().drop(Direction::received, Drop::queue_full);
        write(event);
    }

    std::size_t backlog() const final { return outbox_.frames(); }
    bool is_congested() const final { return outbox_.is_congested(); }
    bool is_full() const final { return outbox_.is_full(); }

    Outbox& outbox() { return outbox_; }

protected:
    /// Puts the frame into the outbox.
    virtual void write(const FrameEvent& event) = 0;

    /// For the end of the run.
    void count_what_is_left() {
        drop_held();
        losses().drop(Direction::received, Drop::unsent, outbox_.clear());
        report_losses();
    }

    Outbox outbox_;
};

}  // namespace canfdcom
