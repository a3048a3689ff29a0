#pragma once

#include <optional>
#include <utility>

#include "base/time.hpp"
#include "can/frame.hpp"

namespace canfdcom {

/// As the host sees it.
enum class Direction : Byte { unknown, received, sent };

/// `RX`, `TX` or `-`
constexpr std::string_view abbreviate(Direction direction) {
    constexpr std::array<std::string_view, 3> marks = {"-", "RX", "TX"};
    return marks[std::to_underlying(direction)];
}

/// A stretch of a serial stream.
struct Record {
    std::uint64_t offset = 0;
    ByteView bytes{};
    bool self_receive = false;  // the converter is to return this frame to the host
};

/// A frame on its way. The name of the bus and the record last only for the call that passes it.
struct FrameEvent {
    Frame frame{};
    Direction direction = Direction::unknown;
    std::optional<Timestamp> time{};
    std::string_view bus{};  // as its source names it, if that does
    std::uint64_t line = 0;  // or the number of a packet; 0 if the source has neither
    Record record{};         // the serial bytes that it came from, if any
};

/// Takes frames: a writer, a view, a bus, or a filter before one of them.
class FrameSink {
public:
    virtual ~FrameSink() = default;
    virtual void on_frame(const FrameEvent& event) = 0;

    /// For a source that has several at hand. It never waits for more.
    virtual void on_frames(std::span<const FrameEvent> events) {
        for (const FrameEvent& event : events) on_frame(event);
    }

    /// No more frames will come.
    virtual void on_end() {}
};

/// Passes every frame to several sinks.
class FanOut final : public FrameSink {
public:
    void add(FrameSink& sink) { sinks_.push_back(&sink); }
    bool empty() const { return sinks_.empty(); }

    void on_frame(const FrameEvent& event) override { on_frames({&event, 1}); }
    void on_frames(std::span<const FrameEvent> events) override {
        for (FrameSink* sink : sinks_) sink->on_frames(events);
    }
    void on_end() override {
        for (FrameSink* sink : sinks_) sink->on_end();
    }

private:
    std::vector<FrameSink*> sinks_;
};

/// Frames that a source reads in place, and passes on together.
class FrameBatch {
public:
    /// It still holds an earlier frame.
    FrameEvent& next() { return events_[size_]; }

    /// Keeps next(), and returns whether the batch is full.
    bool push() { return ++size_ == events_.size(); }

    bool empty() const { return size_ == 0; }
    std::span<FrameEvent> take() { return {events_.data(), std::exchange(size_, 0)}; }

private:
    std::array<FrameEvent, 32> events_;
    std::size_t size_ = 0;
};

}  // namespace canfdcom
