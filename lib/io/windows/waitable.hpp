#pragma once

#include "io/wait.hpp"
#include "io/windows/handle.hpp"

namespace canfdcom {

/// Windows tells when an operation is complete, and not when one could start. So each source keeps
/// an operation going, and works out from that whether it is ready.
class Waitable {
public:
    /// What ends the sleep after a look that found nothing.
    struct Alarm {
        HANDLE for_reading = nullptr;
        HANDLE for_writing = nullptr;
        bool keep_looking = false;  // as no event would tell
    };

    Waitable() = default;
    Waitable(const Waitable&) = delete;
    Waitable& operator=(const Waitable&) = delete;
    virtual ~Waitable() = default;

    /// Fills in the results of the watch.
    virtual Alarm look(Watch& watch) const = 0;
};

}  // namespace canfdcom
