#pragma once

#include <span>

#include "base/deadline.hpp"
#include "base/error.hpp"

namespace canfdcom {

/// From now on stop signals, such as Ctrl-C, end waits instead of the process, so that
/// destructors run and remove our links and locks.
void catch_stop_signals();

bool stop_requested();

/// Lets waits go on after a stop signal, for a last word with a device. The next signal ends them.
void forget_stop_request();

/// A stop signal cut a job short.
struct Interrupted : IoError {
    Interrupted() : IoError("interrupted") {}
};

/// Anything that the system can wait on. Each system has its own definition.
class Waitable;

/// What to wait for on one source, and what came. One that asks for nothing is ignored.
struct Watch {
    const Waitable* source = nullptr;
    bool read = false;
    bool write = false;
    bool hang_up = false;  // even if neither of the others is asked for

    // An error or a hang-up counts as whichever was asked for; the next call then tells.
    bool readable = false;
    bool writable = false;
    bool hung_up = false;

    bool is_wanted() const { return source != nullptr && (read || write || hang_up); }
    bool fired() const { return readable || writable || hung_up; }
};

/// Sleeps until a watch fires, the deadline passes or a stop signal comes. Each signal ends only
/// one wait, so that there can be more of them while shutting down.
void wait_for(std::span<Watch> watches, Deadline deadline);

/// The state of one source now.
Watch glance_at(Watch watch);

/// Whether the watch fired before the deadline. Throws Interrupted after a stop signal.
bool wait_or_stop(Watch watch, Deadline deadline);

}  // namespace canfdcom
