#include <algorithm>

#include "base/format.hpp"
#include "logs/bus_names.hpp"
#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "signals/signal_reader.hpp"
#include "text/shown_character.hpp"
#include "text/styles.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom {
namespace {

using namespace styles;

constexpr std::size_t bytes_per_row = 8;
constexpr std::size_t gap = 2;

enum Column : std::size_t { bus, time, way, id, flags, length, data, text, column_count };

/// One line of the table. Spaces are written only if something follows them.
class Row {
public:
    Row(char* out, bool has_colour) : out_(out), has_colour_(has_colour) {}

    /// `put` writes the cell's text, and returns its end.
    template <typename Put>
    void add(std::size_t width, std::string_view colour, const Put& put) {
        constexpr std::size_t most_spaces = 32;  // a constant length is much faster to write
        for (; owed_ > most_spaces; owed_ -= most_spaces)
            out_ = std::fill_n(out_, most_spaces, ' ');
        std::memset(out_, ' ', most_spaces);
        out_ += owed_;
        const bool is_coloured = has_colour_ && !colour.empty();
        if (is_coloured) out_ = put_text(out_, colour);
        const char* const start = out_;
        out_ = put(out_);
        const auto size = static_cast<std::size_t>(out_ - start);
        if (is_coloured) out_ = put_text(out_, reset);
        owed_ = std::max(width, size) - size + gap;
    }

    void skip(std::size_t width) { owed_ += width + gap; }

    /// Returns where the next cell starts.
    char* pad() { return std::fill_n(out_, owed_, ' '); }

    /// Returns where the next row starts.
    char* end() {
        owed_ = 0;
        return out_ = put_text(out_, "\n");
    }

private:
    char* out_;
    bool has_colour_;
    std::size_t owed_ = 0;
};

class TableWriter final : public FrameSink {
public:
    TableWriter(const WriterOptions& options, Output& output)
        : has_colour_(options.colour),
          has_bus_(options.keeps_bus),
          columns_(options.columns),
          output_(output) {
        if (options.database != nullptr) signals_.emplace(*options.database);
    }

    void on_frame(const FrameEvent& event) override {
        const Frame& frame = event.frame;
        // The header waits for the first frame, which shows how wide the times are.
        if (widths_[time] == 0 || event.bus != logged_bus_) turn_to(event);
        Row row(output_.reserve(longest_text_record), has_colour_);
        if (has_bus_)
            row.add(widths_[bus], plain, [&](char* out) { return put_text(out, shown_bus_); });
        row.add(widths_[time], dim, [&](char* out) { return put_time(out, event.time); });
        row.add(widths_[way], event.direction == Direction::sent ? yellow : green,
                [&](char* out) { return put_text(out, abbreviate(event.direction)); });
        row.add(widths_[id], cyan, [&](char* out) { return put_id(out, frame); });
        row.add(widths_[flags], plain, [&](char* out) { return put_flags(out, frame); });
        row.add(widths_[length], plain, [&](char* out) { return put_number(out, frame.length); });
        for (ByteView rest = frame.payload(); !rest.empty();) {
            const ByteView part = rest.first(std::min(rest.size(), bytes_per_row));
            add_bytes(row, part);
            rest = rest.subspan(part.size());
            if (rest.empty()) break;
            row.end();
            for (std::size_t column = first_column(); column < data; ++column)
                row.skip(widths_[column]);
        }
        signals_ ? end_with_values(row, event) : output_.commit(row.end());
    }

private:
    /// They take the place of the text. On a terminal they get lines of their own, to fit.
    void end_with_values(Row& row, const FrameEvent& event) {
        const Decoded& decoded = signals_->read(event);
        values_.clear();
        if (decoded.message != nullptr && columns_ == 0) {
            if (event.frame.payload().empty()) row.skip(widths_[data]);
            output_.commit(row.pad());
            append_values(values_, decoded);
        } else {
            output_.commit(row.end());
            if (decoded.message != nullptr) append_value_lines(values_, decoded, columns_);
        }
        output_.write(values_);
    }

    void add_bytes(Row& row, ByteView bytes) const {
        row.add(widths_[data], plain, [&](char* out) { return put_spaced_hex(out, bytes); });
        if (!has_text_ || signals_) return;
        row.add(0, dim, [&](char* out) {
            for (const Byte byte : bytes) *out++ = shown_character(byte);
            return out;
        });
    }

    std::size_t first_column() const { return has_bus_ ? bus : time; }

    /// A second bus brings a new header, with a column for it.
    void turn_to(const FrameEvent& event) {
        const bool is_first = widths_[time] == 0;
        logged_bus_ = event.bus;
        shown_bus_ = shown_bus(event.bus);
        if (is_first || !std::exchange(has_bus_, true)) start(event.time);
    }

    /// A narrow terminal loses the date and the room for FD's flags, and then the text.
    void start(std::optional<Timestamp> first) {
        const auto fits = [&] {
            std::array<char, 64> sample{};
            second_.reset();
            widths_[time] = std::max<std::size_t>(
                static_cast<std::size_t>(put_time(sample.data(), first) - sample.data()), 4);
            std::size_t width = bytes_per_row;
            for (std::size_t column = first_column(); column < text; ++column)
                width += widths_[column] + gap;
            return columns_ == 0 || width <= columns_;
        };
        is_narrow_ |= !fits();
        if (is_narrow_) widths_[flags] = std::string_view{"EXT,RTR"}.size();
        has_text_ = fits() && (!signals_ || columns_ == 0);

        const std::array<std::string_view, column_count> titles = {
            "BUS", "TIME", "DIR", "ID", "FLAGS", "LEN", "DATA", signals_ ? "SIGNALS" : "TEXT"};
        Row row(output_.reserve(longest_text_record), has_colour_);
        for (std::size_t column = first_column(); column < (has_text_ ? column_count : text);
             ++column) {
            row.add(widths_[column], bold,
                    [&](char* out) { return put_text(out, titles[column]); });
        }
        output_.commit(row.end());
    }

    char* put_time(char* out, std::optional<Timestamp> when) {
        if (!when) return put_text(out, "-");
        if (*when < 0s) return put_seconds(out, *when);
        const auto second = std::chrono::floor<std::chrono::seconds>(*when);
        if (second != second_) {
            second_ = second;
            whole_seconds_ = *when >= earliest_date
                                 ? format_local_time(second)
                                 : fmt::format("{:02}:{:02}:{:02}.", second / 1h,
                                               second / 1min % 60, second / 1s % 60);
            whole_seconds_.resize(whole_seconds_.find('.') + 1);
            if (is_narrow_) whole_seconds_.erase(0, whole_seconds_.find(' ') + 1);
        }
        return put_microseconds(put_text(out, whole_seconds_), *when - second);
    }

    char* put_flags(char* out, const Frame& frame) const {
        if (frame.fd && is_narrow_) {
            out = put_text(out, "FD");  // the ID's length shows whether it is extended
        } else {
            std::memcpy(out, frame.extended ? "EXT" : "STD", 4);
            out += 3;
            if (frame.remote) out = put_text(out, ",RTR");
            if (frame.fd) out = put_text(out, ",FD");
        }
        if (frame.brs) out = put_text(out, ",BRS");
        return frame.esi ? put_text(out, ",ESI") : out;
    }

    bool has_colour_;
    bool has_bus_;
    std::string logged_bus_;
    std::string shown_bus_;
    std::size_t columns_;
    Output& output_;
    std::array<std::size_t, column_count> widths_ = {6, 0, 3, 8, 14, 3, 3 * bytes_per_row - 1, 0};
    bool is_narrow_ = false;
    bool has_text_ = true;
    std::optional<std::chrono::seconds> second_;
    std::string whole_seconds_;
    std::optional<SignalReader> signals_;
    std::string values_;
};

}  // namespace

std::unique_ptr<FrameSink> make_table_writer(const WriterOptions& options, Output& output) {
    return std::make_unique<TableWriter>(options, output);
}

}  // namespace canfdcom
