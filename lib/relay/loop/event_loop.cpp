#include "relay/loop/event_loop.hpp"

#include <exception>

namespace canfdcom {

void EventLoop::turn(Deadline latest) {
    watches_.clear();
    results_.clear();
    wake_up_ = latest;
    for (Endpoint* endpoint : endpoints_) endpoint->prepare(*this);

    environment_.wait_for(watches_, wake_up_);
    for (std::size_t i = 0; i < watches_.size(); ++i) *results_[i] = watches_[i];
    now_ = environment_.now();
    wall_time_ = environment_.wall_clock();

    for (Endpoint* endpoint : endpoints_) endpoint->serve(now_);
    for (Endpoint* endpoint : endpoints_) endpoint->flush();
}

void EventLoop::close() {
    std::exception_ptr first_error;
    for (Endpoint* endpoint : endpoints_) {
        try {
            endpoint->close();
        } catch (const IoError&) {
            if (!first_error) first_error = std::current_exception();
        }
    }
    if (first_error) std::rethrow_exception(first_error);
}

}  // namespace canfdcom
