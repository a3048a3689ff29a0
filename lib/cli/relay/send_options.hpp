#pragma once

#include "cli/command_line.hpp"
#include "relay/loop/isotp_source.hpp"
#include "relay/send_schedule.hpp"
#include "signals/database.hpp"

namespace canfdcom {

/// --send and --every, whose order says which frame has which period.
class SendOptions {
public:
    void declare(Command& command);

    /// Throws UsageError. Frames by name need the database.
    std::vector<ScheduledFrame> resolve(const Database* database) const;

    /// The same for --isotp.
    void resolve(IsotpOptions& isotp) const;

private:
    struct Period {
        Duration length;
        std::size_t frames_before;
    };

    std::vector<std::string> frames_;
    std::vector<Period> periods_;
};

}  // namespace canfdcom
