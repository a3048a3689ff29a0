#pragma once

// fmt::format, from the lightest header that has it: <fmt/format.h> triples the time to compile.

#include <fmt/core.h>

#if FMT_VERSION >= 110000
#include <fmt/format.h>
#endif
