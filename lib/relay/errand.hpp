#pragma once

#include <vector>

#include "base/deadline.hpp"
#include "can/id_list.hpp"

namespace canfdcom {

/// IDs, and the first data bytes.
struct Pattern {
    IdList ids;
    std::string digits;  // hex in upper case, or X for any

    bool matches(const Frame& frame) const;
};

/// `581`, `580-5FF` or `581#43xx10`. Throws UsageError.
Pattern parse_pattern(std::string_view text);

struct ErrandOptions {
    std::vector<Frame> send;
    std::optional<Duration> every;
    std::vector<Pattern> expect;
    std::optional<std::uint64_t> count;  // of frames to the bus
    std::optional<Duration> timeout;

    /// Whether the run is over as soon as the frames have left.
    bool only_sends() const {
        return !send.empty() && !every && expect.empty() && !count && !timeout;
    }
};

/// What a run is to send and to wait for, and when it has had enough.
class Errand {
public:
    explicit Errand(const ErrandOptions& options);

    /// A time-out that was given also bounds the wait for a peer, and the search for a bit rate.
    void wait_from(Instant now);
    bool has_waited_out(Instant now) const { return !has_begun_ && is_due(waiting_end_, now); }

    /// The adapter is set up, so the schedule and the time-out start.
    void begin(Instant now);
    bool has_begun() const { return has_begun_; }

    /// Whether it is the turn of the frames to send. Turns that were missed are skipped.
    bool take_turn(Instant now);

    /// Counts a received frame if it is to be passed on.
    bool takes(const Frame& frame);

    bool has_enough() const { return taken_ == wanted_; }
    bool is_over(Instant now) const { return has_enough() || is_due(end_, now); }
    Deadline deadline(Instant now) const;

    /// What fell short, if the options ask for a number of frames; empty otherwise.
    std::string shortfall() const;

private:
    const ErrandOptions& options_;
    std::optional<std::uint64_t> wanted_;
    std::uint64_t taken_ = 0;
    bool has_begun_ = false;
    Deadline waiting_end_;
    Deadline next_turn_;
    Deadline end_;
};

}  // namespace canfdcom
