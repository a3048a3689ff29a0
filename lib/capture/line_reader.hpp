#pragma once

#include <memory>

#include "capture/capture.hpp"
#include "capture/habits.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {

/// The base of the readers of captures that are text.
class LineReader {
public:
    struct Setup {
        const CaptureOptions& options;
        Habits& habits;
        CaptureSink& sink;
    };

    explicit LineReader(const Setup& setup) : setup_(setup) {}
    virtual ~LineReader() = default;

    virtual void read(const Line& line) = 0;
    virtual void finish() {}

    /// A quicker way to read many lines; see LineSplitter::feed().
    virtual std::size_t skim(std::string_view /*text*/, std::uint64_t& /*number*/) { return 0; }

    /// How much of a line that has stalled can be read without its end.
    virtual std::size_t readable_part(std::string_view /*unfinished*/) { return 0; }

    /// If no bytes were found, the reason. It is empty for a capture in which nothing happened.
    virtual Message why_no_bytes() const { return {}; }

    /// Whether the log has named the port that the user chose.
    bool found_port() const { return found_port_; }

protected:
    const CaptureOptions& options() const { return setup_.options; }
    Habits& habits() const { return setup_.habits; }
    CaptureSink& sink() const { return setup_.sink; }

    /// Whether bytes from `port` are wanted. A port that the user did not choose, and that only
    /// appears late in the log, is reported once. `alias` is another name for it.
    bool is_wanted(std::string_view port, std::uint64_t line, std::string_view alias = {}) {
        if (port.empty()) return true;
        return port == last_port_ && alias.empty() ? last_was_wanted_ : turn_to(port, line, alias);
    }

    void report_unreadable(const Line& line, std::string_view reason,
                           Direction direction = Direction::unknown);

    /// Reports a line that is over the limit, and returns whether this piece belongs to one.
    bool rejects_long_line(const Line& line) {
        if (line.starts && !line.ends) report_long_line(line);
        return !line.starts || !line.ends;
    }

    /// `text` is a literal.
    void note_once(std::string_view text, std::uint64_t line);

    /// Says once how an ambiguous date was read.
    void note_date_order(const std::optional<Date>& date, std::uint64_t line);

private:
    bool turn_to(std::string_view port, std::uint64_t line, std::string_view alias);
    void report_long_line(const Line& line);

    Setup setup_;
    std::string last_port_;
    bool last_was_wanted_ = true;
    std::string first_port_;
    bool found_port_ = false;
    std::vector<std::string_view> notes_;
    bool noted_date_order_ = false;
};

std::unique_ptr<LineReader> make_log_reader(const LineReader::Setup& setup);
std::unique_ptr<LineReader> make_csv_reader(const LineReader::Setup& setup);
std::unique_ptr<LineReader> make_strace_reader(const LineReader::Setup& setup);
std::unique_ptr<LineReader> make_sigrok_reader(const LineReader::Setup& setup);
std::unique_ptr<LineReader> make_request_reader(const LineReader::Setup& setup);

bool is_request_line(std::string_view line);
bool is_csv_header(std::string_view line);
bool is_strace_line(std::string_view line);
bool is_sigrok_line(std::string_view line);

}  // namespace canfdcom
