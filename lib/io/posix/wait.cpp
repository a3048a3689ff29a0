#include "io/wait.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>

#include "io/clock.hpp"
#include "io/posix/descriptor.hpp"

namespace canfdcom {
namespace {

volatile std::sig_atomic_t stop_flag = 0;

// The handler writes to this pipe, so that a signal just before a wait is not slept through.
std::array<int, 2> stop_pipe = {-1, -1};

void on_stop_signal(int /*number*/) {
    const int saved = errno;
    stop_flag = 1;
    [[maybe_unused]] const ssize_t written = ::write(stop_pipe[1], "", 1);
    errno = saved;
}

void empty_stop_pipe() {
    std::array<char, 64> bytes{};
    while (::read(stop_pipe[0], bytes.data(), bytes.size()) > 0) {
    }
}

timespec to_timespec(Duration duration) {
    const auto seconds = std::chrono::floor<std::chrono::seconds>(duration);
    return {seconds.count(), (duration - seconds).count()};
}

void poll_watches(std::span<Watch> watches, std::optional<Duration> patience, int stop) {
    std::array<pollfd, most_watches + 1> polled{};
    std::ranges::transform(watches, polled.begin(), [](const Watch& watch) {
        const auto events =
            static_cast<short>((watch.read ? POLLIN : 0) | (watch.write ? POLLOUT : 0));
        return pollfd{events != 0 ? watch.descriptor : -1, events, 0};
    });
    polled[watches.size()] = {stop, POLLIN, 0};

    const timespec timeout = to_timespec(patience.value_or(Duration{}));
    if (::ppoll(polled.data(), watches.size() + 1, patience ? &timeout : nullptr, nullptr) < 0 &&
        errno != EINTR) {
        throw_system_error("poll", "cannot wait");
    }

    if (polled[watches.size()].revents != 0) empty_stop_pipe();
    for (std::size_t i = 0; i < watches.size(); ++i) {
        Watch& watch = watches[i];
        watch.hung_up = (polled[i].revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
        watch.readable = watch.read && (watch.hung_up || (polled[i].revents & POLLIN) != 0);
        watch.writable = watch.write && (watch.hung_up || (polled[i].revents & POLLOUT) != 0);
    }
}

}  // namespace

void catch_stop_signals() {
    if (stop_pipe[0] >= 0) return;
    if (::pipe(stop_pipe.data()) != 0) throw_system_error("signals", "cannot make a pipe");
    for (const int end : stop_pipe) ::fcntl(end, F_SETFL, O_NONBLOCK);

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
    std::optional<Duration> patience;
    if (deadline) patience = std::max(*deadline - now(), Duration{});
    poll_watches(watches, patience, stop_pipe[0]);
}

Watch glance_at(Watch watch) {
    poll_watches({&watch, 1}, Duration{}, -1);
    return watch;
}

bool wait_or_stop(Watch watch, Deadline deadline) {
    while (!stop_requested()) {
        wait_for({&watch, 1}, deadline);
        if (watch.fired()) return true;
        if (deadline && now() >= *deadline) return false;
    }
    throw Interrupted();
}

}  // namespace canfdcom
