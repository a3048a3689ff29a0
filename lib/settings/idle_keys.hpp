#pragma once

#include "settings/settings.hpp"

// Settings that are allowed, but change nothing in what a tool is about to do.

namespace canfdcom {

/// The flags that the mode has no use for.
Problems find_idle_flags(const Settings& settings);

/// The parts of a converter's own filter, which a tool that converts files does not apply.
Problems find_idle_filters(const Settings& settings);

}  // namespace canfdcom
