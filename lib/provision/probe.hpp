#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/link.hpp"
#include "codec/detect/identify.hpp"
#include "settings/device.hpp"

// Finds the baud rate and the mode of an unknown converter, by listening only.

namespace canfdcom::probe {

/// Those of every known device, the commonest first.
std::vector<std::uint32_t> bauds_to_try(DeviceTable devices);

/// What was heard at one baud rate.
struct Observation {
    std::optional<std::uint32_t> baud;  // none on a network port
    std::size_t bytes = 0;
    Identification modes{};  // without candidates if the bytes make no sense
    std::size_t damaged_bytes = 0;
    std::size_t unusual_bytes = 0;  // valid, but not what converters commonly send
    bool has_records = false;       // although no mode fits

    bool fits() const { return !modes.candidates.empty(); }

    /// Each mode that gives these bytes. They differ in what they transmit.
    std::vector<Conversion> possible_modes() const;

    bool is_damaged() const { return 20 * damaged_bytes > bytes; }

    /// Whether no other baud rate need be tried. One that is close can leave some records valid.
    bool is_clean() const { return fits() && !is_damaged() && 5 * unusual_bytes <= bytes; }
};

/// Listens at the link's present baud rate, for `wait` or until there is no more doubt.
Observation listen(Link& link, Duration wait);

struct Outcome {
    std::optional<Observation> best;
    std::optional<Observation> regular;     // records that fit no mode
    std::vector<std::uint32_t> unreadable;  // the baud rates that gave bytes but no frames
    std::vector<std::uint32_t> refused;     // by the port
};

/// Listens at one baud rate after another. It tells `on_baud` of each before it tries it.
Outcome search(Link& link, std::span<const std::uint32_t> bauds, Duration wait,
               const std::function<void(std::uint32_t)>& on_baud);

/// A profile with what a fitting observation shows. Where several modes fit, they are comments.
std::string profile_of(const Observation& observation);

}  // namespace canfdcom::probe
