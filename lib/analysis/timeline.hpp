#pragma once

#include <vector>

#include "analysis/report.hpp"

namespace canfdcom {

/// Remembers where the bytes of one stream came from, for as long as a decoder may report them.
class Timeline {
public:
    Location& add(std::size_t size, const Location& where) {
        return spans_.emplace_back(end_ += size, where).where;
    }

    /// How many bytes were added.
    std::uint64_t end() const { return end_; }

    /// Quickest when each offset is near the one before.
    const Location& at(std::uint64_t offset) {
        if (offset < start_) return kept_;
        while (cursor_ > 0 && offset < spans_[cursor_ - 1].end) --cursor_;
        while (cursor_ + 1 < spans_.size() && offset >= spans_[cursor_].end) ++cursor_;
        return spans_[cursor_].where;
    }

    bool is_due_for_pruning() const { return spans_.size() >= prune_at_; }

    /// Forgets what lies well before the last `pending` bytes, except for the byte at `unreported`:
    /// a skipped range is reported by its start, however long it grows.
    void prune(std::size_t pending, std::uint64_t unreported);

private:
    struct Span {
        Span(std::uint64_t span_end, const Location& from) : end(span_end), where(from) {}

        std::uint64_t end;
        Location where;
    };

    static constexpr std::size_t batch = 256;

    std::vector<Span> spans_;
    std::uint64_t start_ = 0;
    std::uint64_t end_ = 0;
    std::size_t cursor_ = 0;
    std::size_t prune_at_ = batch;
    Location kept_;
};

}  // namespace canfdcom
