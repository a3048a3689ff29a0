#include "cli/fault_log.hpp"

#include "base/format.hpp"
#include "cli/messages.hpp"

namespace canfdcom {

void FaultLog::summarise() const {
    if (total_ <= most_messages) return;
    say(fmt::format("{} more not shown; {} faults in all: {}", total_ - most_messages, total_,
                    list_faults(counts_)));
}

std::string list_faults(const FaultCounts& counts) {
    std::string list;
    for (std::size_t kind = 0; kind < counts.size(); ++kind) {
        if (counts[kind] == 0) continue;
        if (!list.empty()) list += ", ";
        list += fmt::format("{} {}", counts[kind], fault_kind_names[kind]);
    }
    return list;
}

}  // namespace canfdcom
