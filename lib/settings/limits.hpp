#pragma once

#include "settings/settings.hpp"

namespace canfdcom {

/// `5k to 1M` or `5k, 10k or 20k`
std::string describe_bitrates(const Rates& rates);
std::string describe_bauds(const Rates& rates);

/// Of the keys that make up the character format, the one to blame for it.
std::string_view key_of_format(const SerialLine& serial);

/// Fills in what the device implies, then adds a problem for each setting that the device or the
/// mode cannot honour. A profile's setting that only a mode given by flag rules out is dropped.
void complete_and_check(Settings& settings, Problems& problems);

}  // namespace canfdcom
