#pragma once

#include <cstdint>

#include "base/time.hpp"

namespace canfdcom {

/// Shows on a terminal how far a job of `total` bytes has come, with its rate and the time left.
class ProgressBar {
public:
    /// Nothing appears for `delay`, so that short jobs stay quiet.
    explicit ProgressBar(std::uint64_t total, Duration delay = {});
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    void update(std::uint64_t done);

private:
    std::uint64_t total_;
    Instant start_;
    Instant next_drawing_;
};

}  // namespace canfdcom
