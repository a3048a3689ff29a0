#pragma once

#include <memory>
#include <string>
#include <vector>

#include "logs/log_options.hpp"
#include "logs/longest_frames.hpp"
#include "logs/patterns/pattern_search.hpp"
#include "logs/readers/bus_choice.hpp"
#include "logs/readers/line_format.hpp"
#include "text/encoding.hpp"
#include "text/json_records.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom::logs {

/// Reads a CAN log that is text. The first header or frame settles the format. Lines of can-utils
/// and of python-can need no header, and may be mixed. Other lines are read by patterns.
class TextLog {
public:
    TextLog(BusChoice& buses, LogSink& sink, const LogOptions& options)
        : buses_(buses),
          sink_(sink),
          database_(options.database),
          search_(options.patterns, sink),
          json_([this](const Line& line) { read(line); }) {}

    void feed(ByteView block);
    void finish();

private:
    static constexpr std::size_t longest_line = 4096;

    /// An unreadable line before the format is known. It may prove to be a title.
    struct Doubt {
        std::string text;
        std::string_view reason;
        std::uint64_t line;
    };

    std::size_t skim(std::string_view text, std::uint64_t& number);
    void read(const Line& line);
    void take(const Line& line);
    void read_by_name(std::string_view text, std::uint64_t line);
    void read_in_format(std::string_view text, const Line& line);
    void read_without_format(std::string_view text, const Line& line);
    void pass(std::string_view text, const Line& line);
    std::string_view find_cut(std::string_view text) const;
    void check_continuation(std::string_view next_line);
    bool find_format(std::string_view text);
    void report_doubts();

    BusChoice& buses_;
    LogSink& sink_;
    const Database* database_;
    PatternSearch search_;
    TextDecoder decoder_;
    LineSplitter splitter_{longest_line};
    JsonRecords json_;
    LongestFrames longest_;
    std::uint64_t last_line_ = 0;
    std::string_view block_;
    std::string plain_;
    std::unique_ptr<LineFormat> format_;
    std::vector<Doubt> doubts_;
    LogEntry entry_;
    FrameBatch batch_;
    bool has_patterns_ = false;
    bool has_frames_ = false;
    bool is_json_ = false;
    bool is_settled_ = false;
    bool in_error_frame_ = false;
};

}  // namespace canfdcom::logs
