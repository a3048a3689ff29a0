#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <vector>

#include "base/time.hpp"

namespace canfdcom {

/// A time without frames. It counts from the start of the log.
struct Absence {
    Duration start{};
    Duration length{};

    Duration end() const { return start + length; }
};

/// The intervals between the frames of one ID, or of a whole bus, in fixed memory. Which of them
/// are usual is decided only at the end, when all are known.
class Rhythm {
public:
    static constexpr std::size_t most_absences = 8;

    struct Verdict {
        Duration period{};  // the mean of the usual intervals
        bool is_steady = false;
        Duration longest_usual{};         // with room for jitter and lost frames
        std::vector<Absence> absences{};  // the longest, in order of time
        std::uint64_t unlisted = 0;       // further absences
    };

    void add(Duration start, Duration length) {
        const auto octave =
            std::bit_width(static_cast<std::uint64_t>(length.count()) >> finest_bits);
        Octave& bin = octaves_[std::min<std::size_t>(octave, octaves_.size() - 1)];
        ++bin.count;
        bin.sum += length;
        bin.longest = std::max(bin.longest, length);
        if (length > longest_.back().length) add_long({start, length});
    }

    /// A bus has no period, so `needs_period` is false for one.
    Verdict judge(bool needs_period) const;

private:
    struct Octave {
        std::uint64_t count = 0;
        Duration sum{};
        Duration longest{};
    };

    static constexpr unsigned finest_bits = 20;  // about a millisecond

    void add_long(Absence absence);
    bool is_steady(std::size_t octaves, const Octave& usual) const;

    std::array<Absence, most_absences> longest_{};  // the longest first
    std::array<Octave, 24> octaves_{};
};

}  // namespace canfdcom
