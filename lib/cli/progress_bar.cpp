#include "cli/progress_bar.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "cli/messages.hpp"
#include "io/clock.hpp"

namespace canfdcom {

ProgressBar::ProgressBar(std::uint64_t total, Duration delay)
    : total_(total), start_(now()), next_drawing_(start_ + delay) {}

ProgressBar::~ProgressBar() {
    show_status({});
}

void ProgressBar::update(std::uint64_t done) {
    constexpr int width = 30;
    const Instant time = now();
    if (time < next_drawing_ || done == 0 || total_ == 0) return;
    next_drawing_ = time + 100ms;

    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total_));
    const double seconds = std::max(to_milliseconds(time - start_), 1.0) / 1000;
    const double rate = static_cast<double>(done) / seconds;
    const auto left = static_cast<long>(seconds / share - seconds);
    show_status(fmt::format("[{:<{}}] {:3.0f}%  {:.1f} {}B/s  {}:{:02} left",
                            std::string(static_cast<std::size_t>(share * width), '#'), width,
                            share * 100, rate / (rate < 1e6 ? 1e3 : 1e6), rate < 1e6 ? 'k' : 'M',
                            left / 60, left % 60));
}

}  // namespace canfdcom
