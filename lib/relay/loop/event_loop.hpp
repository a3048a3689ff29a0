#pragma once

#include <vector>

#include "io/environment.hpp"

namespace canfdcom {

class EventLoop;

/// Anything that an EventLoop serves. None of its functions may block.
class Endpoint {
public:
    Endpoint() = default;
    Endpoint(const Endpoint&) = delete;
    Endpoint& operator=(const Endpoint&) = delete;
    virtual ~Endpoint() = default;

    /// Tells the loop what to wait for, by watch() and wake_at().
    virtual void prepare(EventLoop& /*loop*/) {}

    /// Takes what has come, and does what is due.
    virtual void serve(Instant /*now*/) {}

    /// Writes what it can, after all endpoints have been served.
    virtual void flush() {}

    /// The run is over, however it ended: counts what is left, and completes files.
    virtual void close() {}
};

/// Waits for all of its endpoints at once, and serves them in the order in which they were added.
class EventLoop {
public:
    explicit EventLoop(Environment& environment)
        : environment_(environment),
          now_(environment.now()),
          wall_time_(environment.wall_clock()) {}

    void add(Endpoint& endpoint) { endpoints_.push_back(&endpoint); }

    /// One wait, until `latest` at most, and what follows from it.
    void turn(Deadline latest = {});

    /// Closes every endpoint, and then throws the first error, if there was one.
    void close();

    /// From now on the endpoints take no more input, and only write what they hold.
    void begin_draining() { is_draining_ = true; }
    bool is_draining() const { return is_draining_; }

    /// For prepare(). After the wait, `result` says what came.
    void watch(Watch& result, const Watch& wanted) {
        result = wanted;
        if (!wanted.is_wanted()) return;
        watches_.push_back(wanted);
        results_.push_back(&result);
    }
    void wake_at(Deadline time) {
        if (time && (!wake_up_ || *time < *wake_up_)) wake_up_ = time;
    }
    void wake_at_once() { wake_up_ = now_; }

    // As of the latest wake-up.
    Instant now() const { return now_; }
    Timestamp wall_time() const { return wall_time_; }

    Environment& environment() const { return environment_; }

private:
    Environment& environment_;
    std::vector<Endpoint*> endpoints_;
    std::vector<Watch> watches_;
    std::vector<Watch*> results_;
    Deadline wake_up_;
    Instant now_;
    Timestamp wall_time_;
    bool is_draining_ = false;
};

}  // namespace canfdcom
