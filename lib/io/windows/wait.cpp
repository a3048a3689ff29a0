#include <algorithm>
#include <array>
#include <atomic>

#include "io/clock.hpp"
#include "io/windows/waitable.hpp"

namespace canfdcom {
namespace {

constexpr Duration look_interval = 100ms;
constexpr Duration crowded_look_interval = 2ms;  // with more sources than one wait takes

std::atomic<bool> stop_flag = false;

const Event& stop_event() {
    static const Event event;
    return event;
}

/// Runs in a thread of its own.
BOOL WINAPI on_console_event(DWORD kind) {
    stop_flag = true;
    stop_event().set();
    // When the window closes, Windows ends the process as soon as we return, or after 5 s.
    if (kind != CTRL_C_EVENT && kind != CTRL_BREAK_EVENT) ::Sleep(INFINITE);
    return TRUE;
}

/// The time-out of a wait moves in steps of 16 ms. This timer does better, since Windows 10 1803.
HANDLE timer_for(Duration delay) {
    constexpr DWORD high_resolution = 2;
    static const Handle timer = [] {
        Handle fine(::CreateWaitableTimerExW(nullptr, nullptr, high_resolution, TIMER_ALL_ACCESS));
        return fine ? std::move(fine) : Handle(::CreateWaitableTimerW(nullptr, FALSE, nullptr));
    }();
    LARGE_INTEGER due{};
    due.QuadPart = -(delay / 100ns + 1);  // negative for a time from now
    ::SetWaitableTimer(timer.get(), &due, 0, nullptr, nullptr, FALSE);
    return timer.get();
}

/// The events that end one sleep.
class Events {
public:
    void add(HANDLE event) {
        // Windows refuses a list that has an event twice.
        const std::span added{handles_.data(), count_};
        if (event != nullptr && !std::ranges::contains(added, event)) handles_.at(count_++) = event;
    }

    /// Whether there is room for the two events of a source, besides that of the timer.
    bool has_room() const { return count_ + 3 <= handles_.size(); }

    /// Returns the one that was set.
    HANDLE wait() const {
        const DWORD result = ::WaitForMultipleObjects(count_, handles_.data(), FALSE, INFINITE);
        if (result == WAIT_FAILED) throw_system_error("Windows", "cannot wait");
        return handles_.at(result - WAIT_OBJECT_0);
    }

private:
    std::array<HANDLE, MAXIMUM_WAIT_OBJECTS> handles_{};
    DWORD count_ = 0;
};

Waitable::Alarm look_at(Watch& watch) {
    watch.readable = watch.writable = watch.hung_up = false;
    if (!watch.is_wanted()) return {};
    const Waitable::Alarm alarm = watch.source->look(watch);
    watch.readable = watch.read && (watch.readable || watch.hung_up);
    watch.writable = watch.write && (watch.writable || watch.hung_up);
    return alarm;
}

}  // namespace

void catch_stop_signals() {
    static bool caught = false;
    if (std::exchange(caught, true)) return;
    stop_event();
    ::SetConsoleCtrlHandler(on_console_event, TRUE);
}

bool stop_requested() {
    return stop_flag;
}

void forget_stop_request() {
    stop_flag = false;
}

void wait_for(std::span<Watch> watches, Deadline deadline) {
    while (true) {
        // Taken before the look, so that a wait that ran out shows that nothing came until then.
        const Instant time = now();
        Deadline wake_up = deadline;
        Events events;
        events.add(stop_event().get());
        for (Watch& watch : watches) {
            const Waitable::Alarm alarm = look_at(watch);
            if (!events.has_room()) {
                wake_up = earliest({wake_up, time + crowded_look_interval});
                continue;
            }
            if (watch.read) events.add(alarm.for_reading);
            if (watch.write) events.add(alarm.for_writing);
            if (alarm.keep_looking) wake_up = earliest({wake_up, time + look_interval});
        }
        if (std::ranges::any_of(watches, &Watch::fired) || is_due(deadline, time)) return;
        if (wake_up) events.add(timer_for(*wake_up - time));
        if (events.wait() == stop_event().get()) return stop_event().reset();
    }
}

Watch glance_at(Watch watch) {
    look_at(watch);
    return watch;
}

}  // namespace canfdcom
