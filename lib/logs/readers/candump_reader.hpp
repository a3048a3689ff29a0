#pragma once

#include "base/fault.hpp"
#include "logs/readers/candump_line.hpp"
#include "text/encoding.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {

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

    std::size_t skim(std::string_view text, std::uint64_t& number);
    void read(const Line& line);

    Sink& sink_;
    TextDecoder decoder_;
    LineSplitter splitter_{longest_line};
    CandumpLine parsed_;
    bool in_error_frame_ = false;
};

}  // namespace canfdcom
