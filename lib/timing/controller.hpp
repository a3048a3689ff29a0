#pragma once

#include <span>
#include <string_view>

#include "timing/bit_timing.hpp"

namespace canfdcom {

/// Some bits of a register.
struct RegisterField {
    enum class Holds {
        brp,
        tseg1,
        tseg2,
        sjw,
        propagation,  // the two parts of TSEG1
        phase1,
        triple_sample,
        own_tseg2,  // if clear, TSEG2 is as long as phase segment 1
        compensates_delay,
        delay_offset,
        other,  // nothing that concerns the timing
    };

    Holds holds;
    unsigned shift;
    unsigned bits;
};

struct Register {
    std::string_view name;
    int digits;
    std::vector<RegisterField> fields;
    bool is_for_data_phase = false;
};

/// A CAN controller, as far as its bit timing goes.
struct Controller {
    std::string_view name;   // as --controller takes it
    std::string_view title;  // as its maker writes it
    TimingLimits limits;
    std::optional<TimingLimits> data_limits{};  // if it has CAN FD
    std::optional<std::uint32_t> usual_clock{};
    bool halves_crystal = false;
    bool samples_thrice = false;
    std::vector<Register> registers{};
    bool takes_counts = false;  // as they are; registers hold them minus one

    /// What to search for unless the user says otherwise.
    TimingGoal usual_goal(std::uint32_t clock, std::uint32_t bitrate, bool has_data_phase) const;
};

namespace controllers {

extern const Controller sja1000;
extern const Controller mcp2515;

/// That of ZLG's converters. It has a timing string, and no registers.
extern const Controller can_fd;

}  // namespace controllers

/// Those that a user can name.
std::span<const std::string_view> controller_names();

/// Throws UsageError.
const Controller& parse_controller(std::string_view name);

/// The tables of a device's manual.
struct TimingTables {
    std::vector<std::uint32_t> (*preset_bitrates)();                // slowest first
    std::optional<std::uint16_t> (*preset)(std::uint32_t bitrate);  // BTR0 and BTR1
    std::optional<unsigned> (*bus_length)(std::uint32_t bitrate);   // in metres
};

}  // namespace canfdcom
