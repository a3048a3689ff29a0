#pragma once

#include <utility>

#include "capture/capture.hpp"
#include "capture/dump/dump_offsets.hpp"
#include "capture/tokens/hex_run.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {

/// Turns the rows of a dump into bytes: swaps words back, repeats rows for `*`, and misses none.
class Dump {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void on_bytes(ByteView bytes, std::uint64_t line) = 0;
        virtual void on_missing(FaultKind kind, const std::string& reason, std::uint64_t line) = 0;
    };

    /// Of a row, in relation to the one before it.
    enum class Place { start, next, elsewhere };

    Dump(const CaptureOptions& options, Habits& habits, Listener& listener)
        : options_(options),
          habits_(habits),
          listener_(listener),
          offsets_(habits.possible_radixes) {}

    const DumpOffsets& offsets() const { return offsets_; }
    bool continues(std::string_view offset) const { return repeats_ || offsets_.continues(offset); }

    /// Notes a `*` row.
    void repeat() { repeats_ = true; }

    /// The offset without data that ends a dump.
    bool take_last_offset(std::string_view text, std::uint64_t line, bool in_read);

    /// Fills in the repeated rows before `offset`. Rows that are missing `in_read` are reported.
    Place seek(std::string_view offset, std::uint64_t line, bool in_read);

    void add_row(const Line& line, std::string_view offset, HexRun& run, Place place);

    /// Passes on the last bytes that might have been padding.
    void flush() {
        if (held_zeros_ > 0)
            listener_.on_bytes(ByteView{row_}.last(std::exchange(held_zeros_, 0)), row_line_);
    }

    void end() {
        flush();
        offsets_.reset();
    }

private:
    bool bridge_to(std::string_view offset, std::uint64_t line, bool in_read);
    bool holds_words(std::string_view text, std::string_view offset, const HexRun& run);

    const CaptureOptions& options_;
    Habits& habits_;
    Listener& listener_;
    DumpOffsets offsets_;
    Bytes row_;
    std::uint64_t row_line_ = 0;
    std::size_t offset_digits_ = 0;
    bool is_established_ = false;
    bool repeats_ = false;
    bool prefers_octal_ = false;
    std::size_t held_zeros_ = 0;
};

}  // namespace canfdcom
