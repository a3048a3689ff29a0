#pragma once

#include <optional>

#include "base/fault.hpp"
#include "base/time.hpp"
#include "can/frame.hpp"
#include "text/encoding.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {

/// One line of any form that can-utils writes or cansend takes.
struct CandumpLine {
    enum class Kind { blank, frame, error_frame, invalid };

    Kind kind = Kind::blank;
    Frame frame;
    std::optional<Timestamp> time;
    std::string_view reason;  // a literal, if invalid
};

void read_candump_line(std::string_view text, CandumpLine& line);

inline CandumpLine read_candump_line(std::string_view text) {
    CandumpLine line;
    read_candump_line(text, line);
    return line;
}

/// Reads candump lines from blocks of text in any encoding.
class CandumpReader {
public:
    class Sink {
    public:
        virtual ~Sink() = default;
        virtual void on_frame(const Frame& frame, std::optional<Timestamp> time,
                              std::uint64_t line) = 0;
        virtual void on_fault(FaultKind kind, const std::string& reason, std::uint64_t line) = 0;
    };

    explicit CandumpReader(Sink& sink) : sink_(sink) {}

    void feed(ByteView block);
    void finish();

private:
    static constexpr std::size_t longest_line = 4096;

    void read(const Line& line);

    Sink& sink_;
    TextDecoder decoder_;
    LineSplitter splitter_{longest_line};
    CandumpLine parsed_;
    bool in_error_frame_ = false;
};

}  // namespace canfdcom
