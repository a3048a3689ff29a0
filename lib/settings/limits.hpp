#pragma once

#include "settings/keys.hpp"

namespace canfdcom {

/// `5k to 1M` or `5k, 10k or 20k`
std::string describe_bitrates(const Rates& rates);
std::string describe_bauds(const Rates& rates);

/// `8N1 or 8E1`
std::string describe_formats(const Device& device);

/// `transparent or fixed13`
std::string describe_modes(const Device& device);

/// Adds a problem for each bit rate that Settings::model() does not have. complete_and_check()
/// does this only for a named device: a mode alone also serves to read logs from other devices.
void check_bitrates(const Settings& settings, Problems& problems);

/// The key to name in a message about this character format.
std::string_view key_of_format(const SerialLine& serial);

/// Fills in what the device implies, then adds a problem for each setting that the device or the
/// mode does not allow. If --mode rules out a setting of the profile, that setting is dropped.
void complete_and_check(Draft& draft);

/// What a unit has that nobody has set.
Settings factory_settings(const Device& device);

}  // namespace canfdcom
