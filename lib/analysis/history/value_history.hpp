#pragma once

#include "base/time.hpp"
#include "signals/decoded.hpp"

namespace canfdcom {

/// What the signals that came under one ID did. Its times count from the start of the log.
class ValueHistory {
public:
    /// For each signal.
    static constexpr std::size_t most_excursions = 3;

    /// A stretch of time outside the signal's range.
    struct Excursion {
        Duration start;
        Raw first_value;
        std::optional<Duration> end{};
    };

    struct Track {
        const Signal* signal = nullptr;  // null until it has had a value
        Raw least = 0;
        Raw greatest = 0;
        bool is_outside = false;
        std::uint64_t excursion_count = 0;
        std::vector<Excursion> excursions{};  // the first ones
    };

    struct Tracks {
        const DbcMessage* message;
        std::vector<Track> of_signals;
    };

    void add(const Decoded& decoded, Duration time);

    /// There are several if the ID is that of a transport protocol.
    const std::vector<Tracks>& messages() const { return messages_; }

private:
    std::vector<Tracks> messages_;
};

}  // namespace canfdcom
