#include "analysis/timeline.hpp"

#include <algorithm>

namespace canfdcom {

void Timeline::prune(std::size_t pending, std::uint64_t unreported) {
    // A decoder that realigns may step back by a record.
    constexpr std::size_t history = 128;
    const auto first_needed = std::ranges::partition_point(
        spans_, [&](const Span& span) { return span.end + history + pending <= end_; });
    if (first_needed != spans_.begin()) {
        kept_ = at(unreported);
        start_ = std::prev(first_needed)->end;
        spans_.erase(spans_.begin(), first_needed);
        cursor_ = 0;
    }
    prune_at_ = spans_.size() + std::max(batch, spans_.size() / 4);
}

}  // namespace canfdcom
