#pragma once

#include "capture/terminal/log_line.hpp"

namespace canfdcom {

/// Long logs repeat a few shapes of line: the same marks around a time stamp, then pairs of hex
/// with one space between them. Once parse_log_line() has judged a line, others of its shape need
/// only their stamp and their pairs read. Any other line is left to the parser.
class LineShapes {
public:
    struct Match {
        std::optional<Stamp> stamp;
        Direction direction = Direction::unknown;
        std::size_t count = 0;  // of bytes
    };

    bool empty() const { return shapes_.empty(); }
    void clear() { shapes_.clear(); }

    /// `line` is what the parser made of `text`, and is data.
    void learn(std::string_view text, const LogLine& line, const Habits& habits);

    /// Removes a line of a known shape from `text`, which is as LineSplitter passes it for
    /// skimming. `bytes` has room for a third of it.
    bool take(std::string_view& text, Habits& habits, Match& match, Byte* bytes) const;

private:
    struct Shape {
        std::string before_stamp;
        std::optional<Stamp::Kind> stamp;
        std::string after_stamp;
        Direction direction;
        std::size_t stated_length;
    };

    std::vector<Shape> shapes_;
    bool had_left_arrows_ = false;
};

}  // namespace canfdcom
