#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace canfdcom {

struct Line {
    std::string_view text;  // without its end
    std::uint64_t number = 0;
    // A line over the limit comes in pieces.
    bool starts = true;
    bool ends = true;
    bool lacks_end = false;  // the input stops here, so the line may be cut short
};

/// Cuts text at LF, CR LF and CR, wherever its blocks end, in bounded memory.
class LineSplitter {
public:
    explicit LineSplitter(std::size_t longest) : longest_(longest) {}

    template <typename OnLine>
    void feed(std::string_view text, const OnLine& on_line) {
        feed(text, on_line, [](std::string_view, std::uint64_t&) { return std::size_t{0}; });
    }

    /// At the start of a line, `skim(text, number)` may take lines up to their LF, count them, and
    /// return their size. Its text ends in LF, and one more character may be read after that.
    template <typename OnLine, typename Skim>
    void feed(std::string_view text, const OnLine& on_line, const Skim& skim) {
        const std::size_t skimmable = text.size() < 2 ? 0 : text.rfind('\n', text.size() - 2) + 1;
        // Both searches are memchr, and neither passes over a character twice.
        std::size_t next_cr = std::min(text.find('\r'), text.size());
        std::size_t next_lf = std::min(text.find('\n'), text.size());
        for (std::size_t start = 0; start < text.size();) {
            if (start < skimmable && at_line_start_ && held_.empty() && !after_cr_)
                start += skim(text.substr(start, skimmable - start), number_);
            if (next_cr < start) next_cr = std::min(text.find('\r', start), text.size());
            if (next_lf < start) next_lf = std::min(text.find('\n', start), text.size());
            const std::size_t end = std::min(next_cr, next_lf);
            const bool ends = end < text.size();
            const bool completes_cr_lf = after_cr_ && end == start && end == next_lf;
            if (!completes_cr_lf) add(text.substr(start, end - start), ends, on_line);
            after_cr_ = ends && end == next_cr;
            start = end + 1;
        }
    }

    /// The start of a line whose end has not come.
    std::string_view unfinished() const { return held_; }

    /// Passes on the first `size` characters of unfinished() as a piece.
    template <typename OnLine>
    void release(std::size_t size, const OnLine& on_line) {
        pass(unfinished().substr(0, size), false, on_line);
        held_.erase(0, size);
    }

    template <typename OnLine>
    void finish(const OnLine& on_line) {
        if (held_.empty() && at_line_start_) return;
        add({}, true, [&](Line line) {
            line.lacks_end = true;
            on_line(line);
        });
    }

private:
    template <typename OnLine>
    void add(std::string_view text, bool ends, const OnLine& on_line) {
        if (ends && held_.empty() && text.size() <= longest_) {
            pass(text, true, on_line);
            return;
        }
        while (held_.size() + text.size() > longest_) {
            const std::size_t room = longest_ - held_.size();
            held_ += text.substr(0, room);
            text.remove_prefix(room);
            release(longest_, on_line);
        }
        held_ += text;
        if (!ends) return;
        pass(held_, true, on_line);
        held_.clear();
    }

    template <typename OnLine>
    void pass(std::string_view text, bool ends, const OnLine& on_line) {
        if (at_line_start_) ++number_;
        const Line line{text, number_, at_line_start_, ends};
        at_line_start_ = ends;
        on_line(line);
    }

    std::size_t longest_;
    std::string held_;
    std::uint64_t number_ = 0;
    bool at_line_start_ = true;
    bool after_cr_ = false;
};

}  // namespace canfdcom
