// Reads a line by a pattern. The shape is settled first, and only then are the values judged.

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/field_list.hpp"
#include "codec/layout/line_pattern.hpp"
#include "text/time_stamp.hpp"

namespace canfdcom::layout {
namespace {

using Kind = LineStep::Kind;
using Form = LineStep::Form;
using Verdict = LineMatch::Verdict;

/// Some programs pad their columns with NUL.
constexpr bool is_padding(char c) {
    return c == ' ' || c == '\t' || c == '\0';
}

constexpr bool separates_bytes(char c) {
    return c == ',' || c == ';' || c == ':' || c == '-' || c == '|';
}

constexpr bool is_arrow(char c) {
    return c == '<' || c == '>' || c == '-' || c == '=';
}

/// The bytes that `{data}` could take. It may have to leave the last ones to what follows it.
struct ByteRun {
    static constexpr std::size_t most = 2 * max_fd_length;

    std::array<const char*, most + 1> ends;  // by the number of bytes taken
    std::size_t count = 0;
    const char* fault = nullptr;  // the first byte that is too large or lacks a digit
    std::size_t count_before_fault = 0;
};

/// One attempt to lay a pattern over a line. Most steps can take only one stretch of text. The
/// others try their choices in turn, and match the remaining steps for each.
class Matcher {
public:
    Matcher(const LinePattern& pattern, std::string_view line, LineValues& values)
        : pattern_(pattern),
          first_(pattern.steps().data()),
          last_(first_ + pattern.steps().size()),
          line_(line.data()),
          start_(line_),
          end_(line_ + line.size()),
          values_(values) {
        while (start_ != end_ && is_padding(*start_)) ++start_;
        while (start_ != end_ && is_padding(end_[-1])) --end_;
        furthest_ = start_;
    }

    LineMatch run() {
        values_.time.reset();
        values_.is_time_of_day = false;
        values_.direction = Direction::unknown;
        values_.date = values_.bus = {};
        if (column(end_) <= LinePattern::longest_line && match(first_, start_)) return judge();
        return {Verdict::no_fit, "the line does not fit the pattern", column(furthest_)};
    }

    /// Where a step began, once the line fits.
    std::size_t column_of(std::size_t step) const { return column(starts_[step]); }

private:
    /// Bounds the time that a pattern with many `{*}` can spend on a line.
    static constexpr int most_attempts = 4096;

    std::size_t column(const char* at) const { return at - line_; }

    bool match(const LineStep* step, const char* at) {
        if (++attempts_ > most_attempts) return false;
        for (; step != last_; ++step) {
            starts_[step - first_] = at;
            const char* next = nullptr;
            switch (step->kind) {
                case Kind::literal: next = take_literal(step->text, at); break;
                case Kind::space: next = take_space(at); break;
                case Kind::id: next = take_id(*step, at); break;
                case Kind::length:
                case Kind::dlc: next = take_length(*step, at); break;
                case Kind::time: next = take_time(step, at); break;
                case Kind::date: next = take_date(at); break;
                case Kind::direction: next = take_direction(at); break;
                case Kind::data: return match_data(step, at) || fail(at);
                case Kind::extended: return match_flag(step, at, type_.extended) || fail(at);
                case Kind::remote: return match_flag(step, at, type_.remote) || fail(at);
                case Kind::fd: return match_flag(step, at, type_.fd) || fail(at);
                case Kind::brs: return match_flag(step, at, type_.brs) || fail(at);
                case Kind::bus:
                case Kind::word: return match_word(step, at) || fail(at);
                case Kind::text: return match_text(step, at);
            }
            if (next == nullptr) return fail(at);
            at = next;
        }
        starts_[last_ - first_] = at;
        return at == end_ || fail(at);
    }

    bool fail(const char* at) {
        furthest_ = std::max(furthest_, at);
        return false;
    }

    // Each take_ function returns where its step ends, or null.

    const char* take_literal(std::string_view text, const char* at) const {
        if (static_cast<std::size_t>(end_ - at) < text.size()) return nullptr;
        for (const char wanted : text) {
            if (*at++ != wanted) return nullptr;
        }
        return at;
    }

    /// Beside a placeholder that is empty, one run of blanks serves two spaces of the pattern.
    const char* take_space(const char* at) const {
        while (at != end_ && is_padding(*at)) ++at;
        return at == end_ || at == start_ || is_padding(at[-1]) ? at : nullptr;
    }

    const char* skip_hex_prefix(const char* at) const {
        const bool has_prefix = end_ - at > 2 && at[0] == '0' && to_lower(at[1]) == 'x';
        return has_prefix ? at + 2 : at;
    }

    /// Takes one digit or more, or exactly `digits`. A value that is too large stays too large.
    const char* take_number(const char* at, unsigned base, std::size_t digits,
                            std::uint64_t& value) const {
        constexpr std::uint64_t too_large = std::uint64_t{1} << 58;
        const char* const start = at;
        const auto left = static_cast<std::size_t>(end_ - at);
        const char* const limit = digits > 0 && digits < left ? at + digits : end_;
        std::uint64_t sum = 0;
        for (; at != limit && hex_value(*at) < base; ++at)
            sum = std::min(sum * base + hex_value(*at), too_large);
        value = sum;
        return at == start || static_cast<std::size_t>(at - start) < digits ? nullptr : at;
    }

    const char* take_id(const LineStep& step, const char* at) {
        id_at_ = at;
        if (step.form == Form::decimal) return take_number(at, 10, 0, id_);
        if (step.form == Form::digits) return take_number(at, 16, step.digits, id_);
        at = skip_hex_prefix(at);
        const char* const end = take_number(at, 16, 0, id_);
        if (end == nullptr || step.form != Form::sized) return end;
        type_.extended = end - at == 8;
        return end - at == 3 || end - at == 8 ? end : nullptr;
    }

    const char* take_length(const LineStep& step, const char* at) {
        length_at_ = at;
        if (step.kind == Kind::length) return take_number(at, 10, step.digits, length_);
        const char* const end = take_number(at, 16, 1, length_);
        length_ = length_of_dlc[static_cast<std::size_t>(length_)];
        return end;
    }

    /// Decimals after `mark`, unless the pattern wants that character itself.
    Duration take_decimals(char mark, const LineStep* step, std::string_view& text) const {
        const bool is_wanted =
            step + 1 != last_ && step[1].kind == Kind::literal && step[1].text[0] == mark;
        if (is_wanted || text.size() < 2 || text[0] != mark || !is_digit(text[1])) return {};
        text.remove_prefix(1);
        return take_fraction(text);
    }

    const char* take_count(const LineStep* step, const char* at, Duration unit) {
        std::uint64_t count = 0;
        at = take_number(at, 10, 0, count);
        if (at == nullptr || count >= static_cast<std::uint64_t>(Duration::max() / unit))
            return nullptr;
        std::string_view rest{at, end_};
        values_.time = static_cast<std::int64_t>(count) * unit +
                       take_decimals('.', step, rest) / (Duration{1s} / unit);
        return rest.data();
    }

    const char* take_packed_time(const char* at) {
        std::uint64_t digits = 0;
        at = take_number(at, 10, 6, digits);
        const auto clock = static_cast<int>(digits);
        if (at == nullptr || clock / 10000 > 23 || clock / 100 % 100 > 59 || clock % 100 > 60)
            return nullptr;
        std::string_view rest{at, end_};
        values_.time =
            clock / 10000 * 1h + clock / 100 % 100 * 1min + clock % 100 * 1s + take_fraction(rest);
        values_.is_time_of_day = true;
        return rest.data();
    }

    const char* take_time(const LineStep* step, const char* at) {
        if (step->form == Form::milliseconds) return take_count(step, at, 1ms);
        if (step->form == Form::microseconds) return take_count(step, at, 1us);
        if (step->form == Form::packed) return take_packed_time(at);
        std::string_view rest{at, end_};
        const bool may_be_clock = rest.size() > 2 && (rest[1] == ':' || rest[2] == ':');
        std::optional<Duration> time = may_be_clock ? take_time_of_day(rest) : std::nullopt;
        values_.is_time_of_day = time.has_value();
        if (!time && step->form != Form::clock) time = take_seconds(rest);
        if (!time) return nullptr;
        const bool has_decimal_mark = rest.starts_with(',') || rest.starts_with(':');
        if (has_decimal_mark && std::find(at, rest.data(), '.') == rest.data()) {
            *time +=
                take_decimals(values_.is_time_of_day && rest[0] == ':' ? ':' : ',', step, rest);
        }
        values_.time = time;
        return rest.data();
    }

    const char* take_date(const char* at) {
        std::string_view rest{at, end_};
        DateOrder order = DateOrder::day_first;
        if (!canfdcom::take_date(rest, order)) return nullptr;
        values_.date = {at, rest.data()};
        return rest.data();
    }

    const char* take_direction(const char* at) {
        const char* end = at;
        while (end != end_ && (is_letter(*end) || is_beyond_ascii(*end))) ++end;
        if (end == at) end = std::find_if_not(at, end_, is_arrow);
        values_.direction = direction_named({at, end});
        return values_.direction == Direction::unknown ? nullptr : end;
    }

    bool match_flag(const LineStep* step, const char* at, std::optional<bool>& flag) {
        // The longer word first, as the other may be its start, or empty.
        const bool first = step->yes.size() >= step->text.size();
        for (const bool value : {first, !first}) {
            flag = value;
            const char* const end = take_literal(value ? step->yes : step->text, at);
            if (end != nullptr && match(step + 1, end)) return true;
        }
        return false;
    }

    /// The shortest word after which the rest fits. Before a literal it may be empty, as a cell is.
    bool match_word(const LineStep* step, const char* at) {
        const LineStep* const next = step + 1;
        const char* const limit = std::find_if(at, end_, is_padding);
        const bool is_whole = next == last_ || next->kind == Kind::space;
        const bool before_literal = !is_whole && next->kind == Kind::literal;
        if (limit == at && !before_literal) return false;
        for (const char* end = is_whole ? limit : at + (before_literal ? 0 : 1);; ++end) {
            if (before_literal) end = std::find(end, limit, next->text[0]);
            if (step->kind == Kind::bus) values_.bus = {at, end};
            if (match(next, end)) return true;
            // A word that ran over a separator would move the cells after it.
            if (end == limit || (before_literal && separates_cells(*end))) return false;
        }
    }

    static bool separates_cells(char c) { return c == ',' || c == ';' || c == '|'; }

    bool match_text(const LineStep* step, const char* at) {
        const LineStep* const next = step + 1;
        for (const char* end = next == last_ ? end_ : at;; ++end) {
            if (next != last_ && next->kind == Kind::literal)
                end = std::find(end, end_, next->text[0]);
            if (match(next, end)) return true;
            if (end == end_) return false;
        }
    }

    /// Where the next byte starts, after blanks and at most one separator.
    const char* skip_separator(const char* at) const {
        while (at != end_ && is_blank(*at)) ++at;
        if (at == end_ || !separates_bytes(*at)) return at;
        ++at;
        while (at != end_ && is_blank(*at)) ++at;
        return at;
    }

    void add_byte(ByteRun& run, std::uint64_t value, const char* end) {
        if (run.count < max_fd_length) values_.frame.data[run.count] = static_cast<Byte>(value);
        run.ends[++run.count] = end;
    }

    static void note_fault(ByteRun& run, const char* at) {
        if (run.fault != nullptr) return;
        run.fault = at;
        run.count_before_fault = run.count;
    }

    void scan_decimal_bytes(const char* at, ByteRun& run) {
        while (run.count < ByteRun::most) {
            std::uint64_t value = 0;
            const char* const end = take_number(at, 10, 0, value);
            if (end == nullptr) return;
            if (value > 0xFF) note_fault(run, at);
            add_byte(run, value, end);
            at = skip_separator(end);
        }
    }

    /// Either every group of digits is one byte, or the first holds several.
    void scan_hex_bytes(const char* at, bool needs_two_digits, ByteRun& run) {
        bool is_joined = false;
        while (run.count < ByteRun::most) {
            // Most bytes are two digits and a space.
            if (end_ - at > 3 && at[2] == ' ' && hex_pair_value(at) <= 0xFF && is_hex(at[3])) {
                add_byte(run, hex_pair_value(at), at + 2);
                at += 3;
                continue;
            }
            at = skip_hex_prefix(at);
            const char* const end = std::find_if_not(at, end_, is_hex);
            is_joined |= run.count == 0 && end - at > 2;
            if (end == at || (end - at > 2 && !is_joined)) return;
            for (; end - at >= 2 && run.count < ByteRun::most; at += 2)
                add_byte(run, hex_pair_value(at), at + 2);
            if (at != end && run.count < ByteRun::most) {
                if (is_joined || needs_two_digits) note_fault(run, at);
                add_byte(run, hex_value(*at), end);
            }
            at = skip_separator(end);
        }
    }

    bool match_data(const LineStep* step, const char* at) {
        ByteRun run;  // NOLINT: its array is filled as far as it is read
        run.ends[0] = data_at_ = at;
        if (step->form == Form::decimal) {
            scan_decimal_bytes(at, run);
        } else {
            scan_hex_bytes(at, step->form != Form::usual, run);
        }
        const auto takes = [&](std::size_t count) {
            data_size_ = count;
            bad_byte_ = count > run.count_before_fault ? run.fault : nullptr;
            const char* const end = run.ends[count];
            if (match(step + 1, end)) return true;
            // A separator may follow each byte, the last too; with no bytes, there is one fewer.
            if (count > 0) return end != end_ && separates_bytes(*end) && match(step + 1, end + 1);
            return end != start_ && separates_bytes(end[-1]) && step + 1 != last_ &&
                   step[1].kind == Kind::literal && match(step + 1, end - 1);
        };
        const bool is_counted = length_at_ != nullptr && length_at_ < at && length_ <= run.count;
        if (is_counted && takes(static_cast<std::size_t>(length_))) return true;
        for (std::size_t count = run.count + 1; count-- > 0;) {
            if (takes(count)) return true;
        }
        return false;
    }

    LineMatch wrong(std::string_view reason, const char* at, bool is_type_to_blame = false) const {
        return {is_type_to_blame ? Verdict::other_type : Verdict::wrong, reason,
                column(at != nullptr ? at : start_)};
    }

    LineMatch judge() {
        if (bad_byte_ != nullptr)
            return wrong("a data byte is too large or lacks a digit", bad_byte_);
        const std::uint64_t length = length_at_ != nullptr ? length_ : data_size_;
        Frame& frame = values_.frame;
        frame.extended = type_.extended.value_or(id_ > max_standard_id);
        frame.remote = type_.remote.value_or(false);
        frame.brs = type_.brs.value_or(false);
        frame.fd = type_.fd.value_or(frame.brs || (length > max_classic_length && !frame.remote));
        frame.esi = false;
        if (id_ > max_extended_id) return wrong("the ID is above 1FFFFFFF", id_at_);
        if (id_ > max_id(frame.extended))
            return wrong("a standard ID is at most 7FF", id_at_, !pattern_.has(Kind::extended));
        frame.id = static_cast<std::uint32_t>(id_);
        return judge_length(length);
    }

    LineMatch judge_length(std::uint64_t length) {
        Frame& frame = values_.frame;
        if (length > data_size_ && !(frame.remote && data_size_ == 0)) {
            return wrong("fewer data bytes than the length says", data_at_,
                         data_size_ == 0 && !pattern_.has(Kind::remote));
        }
        if (length < data_size_) return wrong("more data than the length says", data_at_);
        if (frame.fd && frame.remote) return wrong("CAN FD has no remote frames", nullptr);
        if (frame.brs && !frame.fd) return wrong("only a CAN FD frame has BRS", nullptr);
        if (!frame.fd && length > max_classic_length) {
            return wrong("a classic frame holds at most 8 bytes", data_at_,
                         !pattern_.has(Kind::fd));
        }
        if (length > max_fd_length || !is_valid_length(static_cast<std::size_t>(length), true)) {
            return wrong("a CAN FD frame holds 0 to 8, 12, 16, 20, 24, 32, 48 or 64 bytes",
                         data_at_);
        }
        frame.length = static_cast<Byte>(length);
        return {Verdict::frame};
    }

    const LinePattern& pattern_;
    const LineStep* first_;
    const LineStep* last_;
    const char* line_;
    const char* start_;
    const char* end_;
    LineValues& values_;

    int attempts_ = 0;
    const char* furthest_;
    std::array<const char*, LinePattern::most_steps + 1> starts_;

    FrameType type_ = pattern_.type();
    std::uint64_t id_ = 0;
    std::uint64_t length_ = 0;
    std::size_t data_size_ = 0;
    const char* id_at_ = nullptr;
    const char* length_at_ = nullptr;
    const char* data_at_ = nullptr;
    const char* bad_byte_ = nullptr;
};

std::string label_of(const LineStep& step, std::string_view text, const LineValues& values) {
    const auto flag = [&](std::string_view no, std::string_view yes) {
        return std::string(text == step.yes ? yes : no);
    };
    switch (step.kind) {
        case Kind::literal: return cite(text);
        case Kind::space: return "space";
        case Kind::id: return "ID " + escape_controls(text);
        case Kind::length: return "length " + escape_controls(text);
        case Kind::dlc: return "DLC " + escape_controls(text);
        case Kind::data: return "data";
        case Kind::extended: return flag("standard", "extended");
        case Kind::remote: return flag("data frame", "remote frame");
        case Kind::fd: return flag("classic", "FD");
        case Kind::brs: return flag("no BRS", "BRS");
        case Kind::time: return "time " + escape_controls(text);
        case Kind::date: return "date " + escape_controls(text);
        case Kind::direction: return values.direction == Direction::sent ? "sent" : "received";
        case Kind::bus: return "bus " + escape_controls(text);
        case Kind::word:
        case Kind::text: break;
    }
    return "ignored";
}

}  // namespace

LineMatch LinePattern::match(std::string_view line, LineValues& values) const {
    return Matcher(*this, line, values).run();
}

Fields LinePattern::explain(std::string_view line) const {
    LineValues values;
    Matcher matcher(*this, line, values);
    if (!matcher.run().fits()) return {};
    FieldList fields(as_bytes(line));
    std::size_t start = matcher.column_of(0);
    fields.add(start, "space");
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        const std::size_t size = std::max(matcher.column_of(i + 1), start) - start;
        fields.add(size, label_of(steps_[i], line.substr(start, size), values));
        start += size;
    }
    fields.add(line.size() - start, "space");
    return fields.take();
}

LineMatch match_first(std::span<const LinePattern> patterns, std::string_view line,
                      LineValues& values) {
    LineMatch best{Verdict::no_fit, "the line does not fit the pattern"};
    for (const LinePattern& pattern : patterns) {
        const LineMatch match = pattern.match(line, values);
        if (match.verdict >= Verdict::wrong) return match;
        if (!best.fits() && (match.fits() || match.column > best.column)) best = match;
    }
    if (!best.fits() && patterns.size() > 1) best.reason = "the line fits none of the patterns";
    return best;
}

Direction direction_named(std::string_view word) {
    static constexpr std::array<std::string_view, 13> received = {
        "r",    "rx", "receive", "received", "rxd", "recv", "rcv",
        "read", "in", "rec",     "接收",     "收",  "←"};
    static constexpr std::array<std::string_view, 14> sent = {
        "t", "tx",    "send", "sent", "transmit", "transmitted", "txd",
        "w", "write", "out",  "snd",  "发送",     "发",          "→"};
    const auto is_word = [word](std::string_view known) { return equals_any_case(word, known); };
    if (std::ranges::any_of(received, is_word)) return Direction::received;
    if (std::ranges::any_of(sent, is_word)) return Direction::sent;
    if (word.starts_with('<') == word.ends_with('>')) return Direction::unknown;
    return word.starts_with('<') ? Direction::received : Direction::sent;
}

}  // namespace canfdcom::layout
