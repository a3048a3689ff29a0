#pragma once

#include "capture/container.hpp"
#include "capture/line_reader.hpp"
#include "capture/sniff.hpp"
#include "text/encoding.hpp"
#include "text/gzip_filter.hpp"

namespace canfdcom {

/// Reads any kind of capture, in any encoding, with or without gzip. It holds the first 64 KiB to
/// tell the kind, unless hurried. A file that we cannot read, or one of several ports of which none
/// is chosen, is a UsageError.
class CaptureReader {
public:
    CaptureReader(CaptureOptions options, CaptureSink& sink);

    void feed(ByteView block) { gzip_.feed(block); }

    /// A live input has no more for now: starts with what is at hand, if that shows the kind.
    void hurry();

    /// It has been silent for a while: also reads what it can of an unfinished line.
    void stall();

    void finish();

    /// How many bytes at the start of raw input were a banner.
    std::size_t raw_start() const { return raw_start_; }

    /// See LineReader::why_no_bytes().
    Message why_no_bytes() const { return lines_ ? lines_->why_no_bytes() : ""; }

private:
    void read(ByteView block);
    void finish_content();
    void try_to_start();
    void start(bool at_end);
    Content identify(std::string_view text, std::string_view whole) const;
    void note_unused_choices();
    void choose_radix(std::string_view text);
    void survey(std::string_view text, bool at_end);
    bool holds_data(std::string_view text) const;
    std::string list_ports(std::string_view conjunction) const;
    std::unique_ptr<LineReader> make_line_reader(CaptureSink& sink);
    void pass(ByteView block);

    CaptureOptions options_;
    CaptureSink& sink_;
    GzipFilter gzip_{[this](ByteView block) { read(block); }};
    Bytes sample_;
    std::optional<Content> content_;
    std::size_t raw_start_ = 0;
    Habits habits_;
    TextDecoder decoder_;
    std::optional<LineSplitter> splitter_;
    std::unique_ptr<LineReader> lines_;
    std::unique_ptr<ContainerReader> container_;
};

}  // namespace canfdcom
