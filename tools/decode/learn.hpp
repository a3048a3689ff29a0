#pragma once

#include "options.hpp"

namespace canfdcom::decode {

/// --learn: prints a layout for the capture.
ExitStatus run_learn(const Options& options);

}  // namespace canfdcom::decode
