#pragma once

#include "capture/habits.hpp"

namespace canfdcom {

/// Removes a time of day from the start of `text`, however a log writes its fraction and its half
/// of the day. Not `08:00:00:01`, which is four bytes.
std::optional<Duration> take_clock_time(std::string_view& text, Habits& habits);

}  // namespace canfdcom
