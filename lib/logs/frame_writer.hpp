#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/output.hpp"
#include "base/time.hpp"
#include "can/frame.hpp"

namespace canfdcom {

/// As the host sees it.
enum class Direction { unknown, received, sent };

/// `RX`, `TX` or `-`
constexpr std::string_view abbreviate(Direction direction) {
    constexpr std::array<std::string_view, 3> marks = {"-", "RX", "TX"};
    return marks[static_cast<std::size_t>(direction)];
}

/// When and which way a frame passed.
struct Passage {
    std::optional<Timestamp> time;
    Direction direction = Direction::unknown;
};

enum class FrameFormat { log, compact, table, json, pcapng, asc, csv, live };
inline constexpr std::array<std::string_view, 8> frame_format_names = {
    "log", "compact", "table", "json", "pcapng", "asc", "csv", "live"};

inline constexpr std::size_t longest_interface_name = 40;

struct WriterOptions {
    FrameFormat format = FrameFormat::log;
    std::string interface = "can0";
    bool mark_direction = false;  // `R` or `T` after a log line, which breaks some readers
    bool colour = false;
    std::size_t columns = 0;  // of the terminal, or 0 if the output is not a terminal
    std::function<void(const std::string&)> warn{};  // of what the format cannot hold
};

class FrameWriter {
public:
    virtual ~FrameWriter() = default;
    virtual void write(const Frame& frame, const Passage& passage) = 0;
};

/// A format's header is written at once, unless it depends on the first frame. None has a footer.
std::unique_ptr<FrameWriter> make_frame_writer(const WriterOptions& options, Output& output);

}  // namespace canfdcom
