#pragma once

#include "relay/setup.hpp"

namespace canfdcom {

/// Chooses the rates at which a silent adapter listens, until one of them gives a frame.
class BitrateSearch {
public:
    enum class Verdict { go_on, try_next, found, settings_ignored };

    /// The commonest first.
    static constexpr auto rates = std::to_array<std::uint32_t>(
        {500'000, 250'000, 125'000, 1'000'000, 100'000, 50'000, 800'000, 83'333, 20'000, 10'000,
         200'000, 400'000, 33'333, 62'500, 75'000, 750'000, 5'000});

    std::uint32_t rate() const { return rates[index_]; }

    /// Frames count only from now on, as earlier ones were received at the rate before.
    void on_set_up(Instant now);
    void on_frame() { has_frame_ |= trial_end_.has_value(); }

    /// After `try_next` and `found`, the adapter is to be set to rate().
    Verdict judge(const Setup& setup, Instant now);
    Deadline deadline() const { return trial_end_; }

private:
    void advance(const Setup& setup);

    std::size_t index_ = 0;
    bool is_first_round_ = true;
    Deadline trial_end_;
    bool has_frame_ = false;
    std::optional<std::size_t> candidate_;
};

}  // namespace canfdcom
