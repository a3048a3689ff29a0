#pragma once

#include "cli/command_line.hpp"
#include "relay/send_schedule.hpp"

namespace canfdcom {

/// --send and --every, whose order says which frame has which period.
class SendOptions {
public:
    void declare(Command& command);

    /// Throws UsageError.
    std::vector<ScheduledFrame> resolve() const;

private:
    struct Period {
        Duration length;
        std::size_t frames_before;
    };

    std::vector<std::string> frames_;
    std::vector<Period> periods_;
};

}  // namespace canfdcom
