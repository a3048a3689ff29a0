#pragma once

#include <utility>

#include "base/fault.hpp"
#include "cli/messages.hpp"

namespace canfdcom {

/// Prints the first faults of a run and counts them all.
class FaultLog {
public:
    static constexpr std::uint64_t most_messages = 20;

    /// `describe` returns the message, and is called only if that will be printed.
    template <typename Describe>
    void report(FaultKind kind, const Describe& describe) {
        ++counts_[std::to_underlying(kind)];
        if (++total_ <= most_messages) say(describe());
    }

    std::uint64_t total() const { return total_; }
    const FaultCounts& counts() const { return counts_; }

    /// Prints the totals by kind, if any fault went without a message.
    void summarise() const;

private:
    FaultCounts counts_{};
    std::uint64_t total_ = 0;
};

/// `3 bad-checksum, 1 incomplete`
std::string list_faults(const FaultCounts& counts);

}  // namespace canfdcom
