#pragma once

// Durations and clocks alone. All of GCC's <chrono> brings <format> with it, which adds half a
// second to the compilation of every file, even when it is precompiled.
#if __has_include(<bits/chrono.h>)
#include <bits/chrono.h>
#else
#include <chrono>
#endif

namespace canfdcom {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// When something was logged: since 1970 if the log has dates, else since the log's own zero.
using Timestamp = Duration;

/// A moment on the monotonic clock. Only lib/io reads that clock; other code is handed the time.
using Instant = std::chrono::time_point<std::chrono::steady_clock, Duration>;

constexpr double to_milliseconds(Duration duration) {
    return std::chrono::duration<double, std::milli>(duration).count();
}

}  // namespace canfdcom
