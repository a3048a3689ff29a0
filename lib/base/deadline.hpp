#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>

#include "base/time.hpp"

namespace canfdcom {

/// When something next needs attention; empty for never.
using Deadline = std::optional<Instant>;

constexpr Deadline earliest(std::initializer_list<Deadline> deadlines) {
    Instant first = Instant::max();
    for (const Deadline& deadline : deadlines) first = std::min(first, deadline.value_or(first));
    return first == Instant::max() ? Deadline{} : first;
}

constexpr bool is_due(const Deadline& deadline, Instant now) {
    return deadline && *deadline <= now;
}

}  // namespace canfdcom
