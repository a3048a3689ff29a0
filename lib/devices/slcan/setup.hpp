#pragma once

#include <array>
#include <string>

#include "settings/settings.hpp"

// What a host says to an SLCAN adapter.

namespace canfdcom::slcan {

/// S0 comes first.
inline constexpr std::array<std::uint32_t, 9> bitrates = {
    10'000, 20'000, 50'000, 100'000, 125'000, 250'000, 500'000, 800'000, 1'000'000};

/// Closes the channel, sets the rates that are known and opens it again. Throws UsageError for a
/// rate that no command sets.
std::string opening_commands(const Settings& settings);

}  // namespace canfdcom::slcan
