#pragma once

#include <functional>
#include <string>
#include <vector>

#include "can/frame_event.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {

/// A WHEN. What it means may depend on the log's first frame.
struct Moment {
    enum class Kind { absolute, time_of_day, after_first };

    Kind kind = Kind::absolute;
    Duration time{};
};

/// `14:01:00.5`, `2026-03-14 14:01:00`, `1700000000.5` or `+2min`. Throws UsageError.
Moment parse_moment(std::string_view text);

struct SelectionOptions {
    std::optional<Moment> since;
    std::optional<Moment> until;
    std::vector<std::function<bool(const Frame&)>> around;
    std::optional<Duration> window;

    bool any() const { return since || until || !around.empty(); }
};

/// Passes on the frames of a span of time, or those near a frame that matches.
class TimeSelection final : public FrameSink {
public:
    /// So many frames can wait for a match: five seconds of a full bus at 1 Mbit/s.
    static constexpr std::size_t most_waiting = 50'000;

    TimeSelection(SelectionOptions options, FrameSink& next)
        : options_(std::move(options)), next_(next) {}

    /// Throws UsageError if the first frame has no time.
    void on_frame(const FrameEvent& event) override;

    void start_capture();

    /// Whether what is found between the last frame and the next belongs to the selection.
    bool is_selecting() const { return is_selecting_; }

    /// What the user should know about the result of this capture.
    std::vector<std::string> warnings() const;

private:
    struct Waiting {
        Frame frame;
        Direction direction;
        std::uint8_t bus;
        Timestamp time;
    };

    void resolve(Timestamp first);
    void wait(const FrameEvent& event, Timestamp time);
    void release(Timestamp match);
    Duration window() const { return options_.window.value_or(5s); }

    SelectionOptions options_;
    FrameSink& next_;
    std::optional<Timestamp> first_;
    Timestamp last_{};
    Timestamp since_{};
    Timestamp until_{};
    std::optional<Timestamp> last_match_;
    bool is_selecting_ = false;
    bool has_selected_ = false;

    std::vector<Waiting> ring_;
    std::uint64_t oldest_ = 0;  // these two count on, beyond the size of the ring
    std::uint64_t end_ = 0;
    std::vector<std::string> buses_;
    std::optional<Timestamp> last_dropped_;
    bool has_lost_frames_ = false;
};

}  // namespace canfdcom
