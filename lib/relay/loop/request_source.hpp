#pragma once

#include "relay/loop/hub.hpp"
#include "relay/task.hpp"

namespace canfdcom {

/// --send, --every, --expect and --count on the bus.
class RequestSource final : public Endpoint, public Node, public Hub::Filter {
public:
    RequestSource(Task& task, const TaskOptions& options, Hub& hub);

    /// Whether the frames that are sent only once have been handed over.
    bool has_ended() const { return has_ended_; }

    void prepare(EventLoop& loop) override;
    void serve(Instant now) override;
    void close() override;

    bool wants_more() const override { return !task_.has_enough(); }
    bool takes(const Frame& frame) override { return task_.takes(frame); }
    bool is_selective() const override { return !options_.expect.empty(); }

private:
    bool can_begin() const;
    Deadline next_turn();

    Task& task_;
    const TaskOptions& options_;
    bool has_ended_ = false;
};

}  // namespace canfdcom
