#include "io/wait.hpp"

#include "io/clock.hpp"

namespace canfdcom {

bool wait_or_stop(Watch watch, Deadline deadline) {
    while (!stop_requested()) {
        wait_for({&watch, 1}, deadline);
        if (watch.fired()) return true;
        if (deadline && now() >= *deadline) return false;
    }
    throw Interrupted();
}

}  // namespace canfdcom
