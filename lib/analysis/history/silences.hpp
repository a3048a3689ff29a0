#pragma once

#include "analysis/history/bus_history.hpp"

namespace canfdcom {

/// When an ID with a steady period stayed away, while other traffic went on.
struct Silences {
    Duration period{};
    bool is_steady = false;
    bool is_late = false;
    std::vector<Absence> ended{};
    std::uint64_t unlisted = 0;
    std::optional<Absence> lasting{};  // until the end of the log

    bool any() const { return !ended.empty() || lasting; }
};

/// `gaps` are those in all traffic.
Silences find_silences(const IdHistory& id, const BusHistory& history,
                       std::span<const Absence> gaps);

/// `10 ms`, `57.9 s`
std::string format_length(Duration length);

/// As --to table shows it, to the millisecond and without the date.
std::string format_clock(Timestamp time);

/// `123`, or `123 on can1` if the history has several buses.
std::string name_of(const IdHistory& id, const BusHistory& history);

}  // namespace canfdcom
