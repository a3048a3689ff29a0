#pragma once

#include <cstdio>
#include <cstdlib>

namespace canfdcom {

/// Stops the fuzzer, which saves the input, if a promise of the code under test is broken.
inline void require(bool holds, const char* promise) {
    if (holds) return;
    std::fprintf(stderr, "broken promise: %s\n", promise);
    std::abort();
}

}  // namespace canfdcom
