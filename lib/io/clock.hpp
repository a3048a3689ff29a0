#pragma once

#include "base/time.hpp"

namespace canfdcom {

inline Instant now() {
    return std::chrono::steady_clock::now();
}

Timestamp wall_clock();

}  // namespace canfdcom
