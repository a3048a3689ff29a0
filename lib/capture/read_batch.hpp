#pragma once

#include <cstring>
#include <utility>

#include "capture/capture.hpp"

namespace canfdcom {

/// Gathers consecutive lines, each a whole read, and passes them to a sink as Reads.
class ReadBatch {
public:
    explicit ReadBatch(CaptureSink& sink) : sink_(sink) {}

    /// Makes room for all the bytes until the next flush().
    void reserve(std::size_t size) {
        if (bytes_.size() < size) bytes_.resize(size);
    }

    /// Where the next line's bytes go, before add() counts them.
    Byte* room() { return &bytes_[size_]; }

    void add(std::size_t count, const Passage& passage, std::uint64_t line) {
        const bool has_time = passage.time.has_value();
        if (reads_.empty() || passage.direction != batch_.direction ||
            has_time != batch_.has_times) {
            const Byte* added = room();
            flush();
            std::memmove(room(), added, count);
            batch_ = {.direction = passage.direction, .has_times = has_time, .first_line = line};
        }
        Reads::Read& read = reads_.emplace_back();
        read.end = size_ += count;
        read.time = passage.time.value_or(Timestamp{});
    }

    void flush() {
        batch_.bytes = ByteView{bytes_}.first(std::exchange(size_, 0));
        batch_.reads = reads_;
        if (!batch_.bytes.empty()) sink_.on_reads(batch_);
        reads_.clear();
    }

private:
    CaptureSink& sink_;
    Bytes bytes_;
    std::size_t size_ = 0;
    std::vector<Reads::Read> reads_;
    Reads batch_;
};

}  // namespace canfdcom
