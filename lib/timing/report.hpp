#pragma once

#include <string>

#include "timing/bit_timing.hpp"
#include "timing/capacity.hpp"
#include "timing/controller.hpp"

// What canfdcom-bittiming prints.

namespace canfdcom {

/// The bus length that a device's manual gives for the rate.
struct GuideLength {
    std::string_view device;
    unsigned metres = 0;
};

/// The registers that a device's manual gives for the rate.
struct Preset {
    std::string_view device;
    std::uint16_t btr = 0;
};

/// What belongs to one phase besides its timing.
struct PhaseNotes {
    std::optional<std::uint32_t> wanted_bitrate;  // unknown when registers were read
    std::vector<BitTiming> candidates;            // if they were asked for
};

struct TimingReport {
    const Controller* controller;
    BusTiming timing;
    PhaseNotes nominal{};
    PhaseNotes data{};
    std::optional<Capacity> capacity{};
    std::optional<GuideLength> guide{};
    std::optional<Preset> preset{};
    std::vector<std::string> warnings{};

    std::uint32_t bitrate() const {
        return nominal.wanted_bitrate.value_or(timing.nominal.rounded_bitrate());
    }

    /// Needs the capacity.
    double bus_load() const {
        return capacity->bus_load(timing.nominal.rounded_bitrate(),
                                  timing.data.value_or(timing.nominal).rounded_bitrate());
    }
};

/// For people.
std::string format_text(const TimingReport& report);

/// `NAME=0xVALUE` on each line.
std::string format_registers(const TimingReport& report);

/// One object on one line.
std::string format_json(const TimingReport& report);

/// The arguments of `ip link set can0 type can`. The kernel picks the quanta for its own clock, so
/// an SJW is only worth passing on if it was asked for.
std::string format_ip_link(const BusTiming& timing, bool with_sjw);

}  // namespace canfdcom
