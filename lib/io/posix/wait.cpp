#include "io/wait.hpp"

#include <poll.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <vector>

#include "io/clock.hpp"
#include "io/posix/extras.hpp"
#include "io/posix/signal_pipe.hpp"

namespace canfdcom {
namespace {

volatile std::sig_atomic_t stop_flag = 0;

SignalPipe stop_pipe;

void on_stop_signal(int /*number*/) {
    stop_flag = 1;
    stop_pipe.notify();
}

timespec to_timespec(Duration duration) {
    const auto seconds = std::chrono::floor<std::chrono::seconds>(duration);
    return {.tv_sec = seconds.count(), .tv_nsec = static_cast<long>((duration - seconds).count())};
}

void poll_watches(std::span<Watch> watches, std::optional<Duration> timeout, int stop) {
    static std::vector<pollfd> polled;  // so that no wait allocates
    polled.resize(watches.size() + 1);
    std::ranges::transform(watches, polled.begin(), [](const Watch& watch) {
        const auto events =
            static_cast<short>((watch.read ? POLLIN : 0) | (watch.write ? POLLOUT : 0));
        return pollfd{watch.is_wanted() ? watch.source->get() : -1, events, 0};
    });
    polled[watches.size()] = {stop, POLLIN, 0};

    const timespec limit = to_timespec(timeout.value_or(Duration{}));
    if (!poll_precisely(polled, timeout ? &limit : nullptr) && errno != EINTR) {
        throw_system_error("poll", "cannot wait");
    }

    if (polled[watches.size()].revents != 0) stop_pipe.take();
    for (std::size_t i = 0; i < watches.size(); ++i) {
        Watch& watch = watches[i];
        watch.hung_up = (polled[i].revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
        watch.readable = watch.read && (watch.hung_up || (polled[i].revents & POLLIN) != 0);
        watch.writable = watch.write && (watch.hung_up || (polled[i].revents & POLLOUT) != 0);
    }
}

}  // namespace

void catch_stop_signals() {
    if (stop_pipe.output()) return;
    stop_pipe.open();

    struct sigaction action{};
    action.sa_handler = on_stop_signal;
    ::sigaction(SIGINT, &action, nullptr);
    ::sigaction(SIGTERM, &action, nullptr);
    const bool under_nohup = std::signal(SIGHUP, SIG_IGN) == SIG_IGN;
    if (!under_nohup) ::sigaction(SIGHUP, &action, nullptr);
}

bool stop_requested() {
    return stop_flag != 0;
}

void forget_stop_request() {
    stop_flag = 0;
}

void wait_for(std::span<Watch> watches, Deadline deadline) {
    std::optional<Duration> timeout;
    if (deadline) timeout = std::max(*deadline - now(), Duration{});
    poll_watches(watches, timeout, stop_pipe.output().get());
}

Watch glance_at(Watch watch) {
    poll_watches({&watch, 1}, Duration{}, -1);
    return watch;
}

}  // namespace canfdcom
