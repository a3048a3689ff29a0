#include "io/clock.hpp"

#include <windows.h>

#include <cstdint>

namespace canfdcom {

// The C++ library's clock moves in steps of 16 ms here, which is too coarse for a frame's time.
Timestamp wall_clock() {
    using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
    constexpr std::chrono::seconds from_1601_to_1970{11'644'473'600};
    FILETIME time{};
    ::GetSystemTimePreciseAsFileTime(&time);
    return Ticks{std::int64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime} - from_1601_to_1970;
}

}  // namespace canfdcom
