#pragma once

#include <chrono>

// The system's time zone. Both conversions are slow.

namespace canfdcom {

std::chrono::sys_seconds to_utc(std::chrono::local_seconds time);
std::chrono::local_seconds to_local(std::chrono::sys_seconds time);

}  // namespace canfdcom
