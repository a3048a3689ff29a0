#pragma once

#include "settings/settings.hpp"

// The keys that make up the bit timing of a CAN FD controller: either the string `timing`, or the
// bit rates with their sample points.

namespace canfdcom {

/// The timing string in its one spelling; throws UsageError.
std::string parse_timing(std::string_view text);

/// In percent, from `87.5`, `87.5%` or `0.875`; throws UsageError.
double parse_sample_point(std::string_view text, double least, double most);

/// Whether the timing string can stand in for this key.
bool is_part_of_timing(std::string_view key);

/// Whether the settings ask for more than a bit rate.
bool has_tuned_timing(const Settings& settings);

/// The given string, or else the one for the rates and sample points. Nothing if a rate that it
/// would set is missing or cannot be made.
std::optional<std::string> timing_string(const Settings& settings);

/// Takes missing rates from the string, and adds a problem for keys that contradict each other.
void complete_timing(Settings& settings, Problems& problems);

/// Adds a warning for a sample point that the controller misses.
void find_timing_traps(const Settings& settings, Problems& warnings);

}  // namespace canfdcom
