#pragma once

#include "base/time.hpp"

namespace canfdcom {

inline Instant now() {
    return std::chrono::steady_clock::now();
}

inline Timestamp wall_clock() {
    return std::chrono::system_clock::now().time_since_epoch();
}

}  // namespace canfdcom
