#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"

namespace canfdcom {

class Database;

/// What the user says about a CAN log.
struct LogOptions {
    /// The bus to take, by its name or number. If it is empty, all are taken.
    std::string channel{};

    /// The output keeps the buses apart, so several are no cause for a warning.
    bool keeps_bus = false;

    /// What the times count, whatever the log says.
    std::optional<Duration> time_unit{};

    /// The patterns by which each line is read. If there are none, the content tells the format.
    std::vector<std::string> patterns{};

    /// With one, a line may be a frame by name.
    const Database* database = nullptr;
};

/// `time` was read in `unit`, but counts `true_unit`. Nothing if that is beyond all dates.
inline std::optional<Duration> in_true_unit(Duration time, Duration unit, Duration true_unit) {
    if (true_unit <= unit) return time / (unit / true_unit);
    const std::int64_t factor = true_unit / unit;
    if (std::chrono::abs(time) >= 24h * 365 * 125 / factor) return std::nullopt;
    return time * factor;
}

}  // namespace canfdcom
