#pragma once

#include <map>
#include <tuple>

#include "base/fault.hpp"
#include "base/output.hpp"
#include "can/frame_event.hpp"

namespace canfdcom {

/// How often and how regularly each ID occurs on each bus and in each direction.
class Statistics final : public FrameSink {
public:
    /// Frames under further IDs are only counted.
    static constexpr std::size_t most_ids = 65536;

    void on_frame(const FrameEvent& event) override;

    /// The times of the next capture have nothing to do with those before.
    void start_capture();

    /// Writes a table of the IDs, and the totals.
    void write(const FaultCounts& faults, Output& output) const;

private:
    struct Row {
        std::uint64_t count = 0;
        std::uint64_t intervals = 0;
        double sum = 0;  // of the intervals, in milliseconds like the other two
        double shortest = 0;
        double longest = 0;
        std::optional<Timestamp> previous;  // in this capture
        std::optional<Timestamp> first;
        std::optional<Timestamp> last;
    };

    std::map<std::tuple<std::string, bool, std::uint32_t, Direction>, Row, std::less<>> rows_;
    std::uint64_t frames_ = 0;
    std::uint64_t untracked_ = 0;
};

}  // namespace canfdcom
