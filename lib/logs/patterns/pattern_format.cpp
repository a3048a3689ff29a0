#include "logs/patterns/pattern_format.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "logs/patterns/line_words.hpp"
#include "text/cut_line.hpp"
#include "text/day_counter.hpp"
#include "text/encoding.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::logs {
namespace {

using layout::LinePattern;
using layout::LineStep;
using Form = LineStep::Form;

const LineStep* find_step(const LinePattern& pattern, LineStep::Kind kind) {
    const auto step = std::ranges::find(pattern.steps(), kind, &LineStep::kind);
    return step == pattern.steps().end() ? nullptr : &*step;
}

bool has_length(const LinePattern& pattern) {
    return pattern.has(LineStep::Kind::length) || pattern.has(LineStep::Kind::dlc);
}

/// Fits any line that starts as a frame does, up to the sign after its ID.
std::optional<LinePattern> make_start(const LinePattern& pattern) {
    const std::string& text = pattern.text();
    const std::size_t end = text.find('}', text.find("{id")) + 1;
    const std::size_t next = end < text.size() && !is_one_of(text[end], "{}") ? end + 1 : end;
    const std::string start = text.substr(0, next) + "{text}";
    if (start.size() > LinePattern::longest_pattern ||
        pattern.steps().size() == LinePattern::most_steps)
        return std::nullopt;
    return LinePattern::without_frame(start);
}

class PatternFormat final : public LineFormat {
public:
    PatternFormat(LogPatterns patterns, std::span<const std::string> sample)
        : log_(std::move(patterns)) {
        for (const LinePattern& pattern : log_.patterns) {
            if (auto start = make_start(pattern)) starts_.push_back(std::move(*start));
        }
        for (const std::string& line : sample) {
            if (!match(line).is_frame()) continue;
            const auto is_padded = [](const LineWord& word) {
                return word.is_number() && word.digits().size() > 1;
            };
            const LineWords words = split_words(line);
            const std::size_t count = std::min<std::size_t>(values_.frame.length, words.size() - 1);
            has_lone_digits_ |= !std::ranges::all_of(
                std::span{words}.first(words.size() - 1).last(count), is_padded);
        }
    }

    void read(std::string_view line, LogEntry& entry) override {
        layout::LineMatch result = match(line);
        if (!result.is_frame() && std::ranges::any_of(line, is_beyond_ascii))
            result = match(line = converted_ = to_utf8(line));
        if (!result.fits()) return judge_other(line, entry);
        // A word such as BAD, or the echo of a command, fits `{id} {data}` too.
        const std::string_view text = trim(line);
        const bool is_one_word =
            values_.frame.length == 0 && !values_.time && std::ranges::all_of(text, is_hex);
        if (is_one_word &&
            ((text.size() != 3 && text.size() != 8) || std::ranges::none_of(text, is_digit)))
            return;
        entry.bus = values_.bus;
        entry.conclude(result.reason);
        if (!result.is_frame()) return;
        entry.frame = values_.frame;
        entry.direction = values_.direction;
        if (log_.first_sent)
            entry.direction = index_ < *log_.first_sent ? Direction::received : Direction::sent;
        if (values_.time) read_time(*values_.time, entry);
    }

    LineEnd judge_end(std::string_view line, const Frame& frame) const override {
        const LinePattern& pattern = log_.patterns[index_];
        const auto is_filler = [](const LineStep& step) {
            return step.kind == LineStep::Kind::space || step.kind == LineStep::Kind::text;
        };
        const LineStep& last =
            *std::find_if_not(pattern.steps().rbegin(), pattern.steps().rend(), is_filler);
        if (!has_length(pattern) && frame.length == 0) return {.cut_sign = cut_sign::missing_part};
        if (last.kind == LineStep::Kind::id) return {LineEnd::Doubt::number};
        if (last.kind != LineStep::Kind::data) return {};
        if (frame.length > 0 && last.form == Form::decimal && ends_in_small_decimal(line))
            return {LineEnd::Doubt::number};
        if (frame.length > 0 && last.form != Form::decimal && !has_lone_digits_ &&
            ends_in_lone_digit(line) && hex_value(line.back()) == frame.data[frame.length - 1U])
            return {.cut_sign = cut_sign::lone_digit};
        return {has_length(pattern) ? LineEnd::Doubt::none : LineEnd::Doubt::length};
    }

private:
    /// A later pattern may be for remote frames, or for lines with a comment.
    layout::LineMatch match(std::string_view line) {
        layout::LineMatch best;
        for (index_ = 0; index_ < log_.patterns.size(); ++index_) {
            const layout::LineMatch result = log_.patterns[index_].match(line, values_);
            if (result.is_frame()) return result;
            if (result.verdict > best.verdict) best = result;
        }
        return best;
    }

    void judge_other(std::string_view line, LogEntry& entry) {
        if (std::ranges::none_of(line, is_digit) || trim_left(line).starts_with('#')) return;
        const std::string lower = to_lower(line);
        const auto starts_as_frame = [&](const LinePattern& start) {
            return start.match(line, values_).fits();
        };
        if (lower.contains("errorframe") || lower.contains("error frame")) {
            entry.kind = LogEntry::Kind::error_frame;
        } else if (const LineWords words = split_words(line);
                   has_run_of_numbers(words) || has_cells_of_a_frame(line) || line.contains("E+") ||
                   (!is_prose(words) && std::ranges::any_of(starts_, starts_as_frame))) {
            entry.conclude("the line looks like a frame, but does not fit the pattern");
        }
    }

    bool has_cells_of_a_frame(std::string_view line) const {
        return std::ranges::any_of(std::string_view{";,"}, [&](char separator) {
            const auto wanted = std::ranges::count(log_.patterns[0].text(), separator);
            return wanted >= 2 && std::ranges::count(line, separator) >= wanted;
        });
    }

    /// `500 kbps selected` starts with what could be an ID.
    static bool is_prose(const LineWords& words) {
        const auto is_plain = [](const LineWord& word) {
            return !word.is_number() && word.text.size() > 2 &&
                   std::ranges::all_of(word.text, is_letter);
        };
        const auto is_remote = [](const LineWord& word) {
            return equals_any_case(word.text, "rtr") || equals_any_case(word.text, "remote");
        };
        return std::ranges::count_if(words, &LineWord::is_number) == 1 &&
               std::ranges::any_of(words, is_plain) && std::ranges::none_of(words, is_remote);
    }

    void read_time(Duration time, LogEntry& entry) {
        if (values_.is_time_of_day) {
            const std::optional<Date> date = take_date(values_.date, date_order_);
            if (date && date->ambiguous) {
                entry.warn(
                    "a date could have its day or its month first; the day is taken first, until a "
                    "date shows otherwise");
            }
            entry.time = date ? local_time(*date, time) : days_.since_first_midnight(time);
            return;
        }
        if (log_.wrap && last_time_ - time > *log_.wrap / 2 && last_time_ < *log_.wrap)
            wrapped_ += *log_.wrap;
        last_time_ = time;
        const Form form = find_step(log_.patterns[index_], LineStep::Kind::time)->form;
        entry.set_time(wrapped_ + time, form == Form::milliseconds   ? Duration{1ms}
                                        : form == Form::microseconds ? 1us
                                                                     : 1s);
    }

    LogPatterns log_;
    std::vector<LinePattern> starts_;
    bool has_lone_digits_ = false;

    layout::LineValues values_;
    std::size_t index_ = 0;  // of the pattern that fitted
    std::string converted_;

    DateOrder date_order_ = DateOrder::day_first;
    DayCounter days_;
    Duration last_time_{};
    Duration wrapped_{};
};

}  // namespace

std::unique_ptr<LineFormat> make_pattern_format(LogPatterns patterns,
                                                std::span<const std::string> sample) {
    return std::make_unique<PatternFormat>(std::move(patterns), sample);
}

}  // namespace canfdcom::logs
