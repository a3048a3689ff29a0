// Plain hex, dumps and terminal logs: what their lines mean to each other.

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/dump/dump.hpp"
#include "capture/line_reader.hpp"
#include "capture/read_batch.hpp"
#include "capture/terminal/label_vote.hpp"
#include "capture/terminal/last_line.hpp"
#include "capture/terminal/line_shapes.hpp"
#include "capture/terminal/long_line.hpp"
#include "text/cut_line.hpp"
#include "text/json_records.hpp"
#include "text/plain_text.hpp"

namespace canfdcom {
namespace {

bool counts_from_zero(ByteView bytes) {
    constexpr std::array<Byte, 8> start = {0, 1, 2, 3, 4, 5, 6, 7};
    return bytes.size() >= start.size() && std::ranges::equal(bytes.first(start.size()), start);
}

class LogReader final : public LineReader, Dump::Listener {
public:
    explicit LogReader(const Setup& setup)
        : LineReader(setup), dump_(options(), habits(), *this), batch_(sink()), labels_(habits()) {}

    void read(const Line& line) override {
        if (!json_.take(line)) read_piece(line);
    }

    void finish() override {
        json_.finish();
        close_read();
    }

    std::size_t skim(std::string_view text, std::uint64_t& number) override {
        if (shapes_.empty() || !is_between_plain_lines()) return 0;
        batch_.reserve(text.size() / 3 + 1);
        std::string_view rest = text;
        for (LineShapes::Match match; shapes_.take(rest, habits(), match, batch_.room());) {
            ++number;
            if (match.stamp) adopt_time(*match.stamp, number);
            if (match.stamp || match.direction != Direction::unknown)
                passage_.direction = match.direction;
            batch_.add(match.count, passage_, number);
        }
        batch_.flush();
        return text.size() - rest.size();
    }

    std::size_t readable_part(std::string_view unfinished) override {
        if (has_columns_ || dump_.offsets().is_active() || unfinished.contains("  ")) return 0;
        const std::size_t size = whole_tokens(unfinished);
        LogLine trial;
        Habits scratch = habits();
        parse_log_line(unfinished.substr(0, size), !long_line_.is_open(), dump_.offsets(), scratch,
                       trial);
        const bool is_plain =
            trial.kind == LogLine::Kind::data && trial.offset.empty() && !trial.is_literal;
        return is_plain && (trial.run.bytes.size() >= 4 || long_line_.is_open()) ? size : 0;
    }

    Message why_no_bytes() const override {
        return habits().has_prose ? "this is text, but it holds no hex" : "";
    }

private:
    /// Whether nothing is in progress that the next line might belong to.
    bool is_between_plain_lines() const {
        return last_was_data_ && is_selected_ && !is_read_open_ && !is_blind_ && !joins_lines_ &&
               !had_colons_ && !habits().has_offsets && !dump_.offsets().is_active() &&
               !json_.is_open();
    }

    void read_piece(Line line) {
        if (!line.starts || !line.ends) line.text = long_line_.add(line);
        if (!line.text.empty() || line.ends) read_text(line, line.starts);
    }

    void read_text(Line line, bool starts) {
        if (habits().radix != Habits::Radix::hex) last_.follow_brackets(line.text);
        if (line.text.contains('\x1B')) {
            strip_escapes(line.text, plain_);
            line.text = plain_;
        }
        if (starts && take_special_line(line)) return;
        for (std::string_view text = line.text;; starts = false) {
            parse_log_line(text, starts, dump_.offsets(), habits(), parsed_);
            if (parsed_.kind != LogLine::Kind::data && text.contains(no_break_space)) {
                line.text = text = plain_ = with_plain_spaces(text);
                parse_log_line(text, starts, dump_.offsets(), habits(), parsed_);
            }
            if (parsed_.kind == LogLine::Kind::header && parsed_.stamp)
                mend_socat_time(text, *parsed_.stamp, habits());
            const bool was_data =
                std::exchange(last_was_data_, parsed_.kind == LogLine::Kind::data);
            if (last_was_data_) {
                take_data(line, starts);
            } else if (parsed_.kind == LogLine::Kind::unreadable &&
                       text.size() > LongLine::worth_salvaging) {
                salvage(line, text);
            } else {
                take_other(line, was_data);
            }
            if (parsed_.omitted > 0) report_omission(line.number);
            text = parsed_.next;
            if (text.empty()) break;
        }
        if (!line.ends) last_was_data_ |= parsed_.kind != LogLine::Kind::banner;
        // A read that is still short of its length goes on in the lines below.
        if (line.ends && !joins_lines_ && !is_short()) close_read();
    }

    void report_omission(std::uint64_t line) {
        stated_length_ = 0;
        if (!is_selected_) return;
        sink().on_fault(FaultKind::lost_bytes,
                        fmt::format("the program left out {} here; make it print all bytes (in "
                                    "Node.js, use toString('hex'))",
                                    count_of(parsed_.omitted, "byte")),
                        line, passage_.direction);
    }

    /// Blank lines, `*`, a dump's last offset, and our own mark of a lost link.
    bool take_special_line(const Line& line) {
        const std::string_view text = trim(line.text);
        if (text.size() > 20) return false;
        if (text.empty()) {
            if (is_read_open_ && !dump_.offsets().is_active()) close_read();
            return true;
        }
        if (text == "# link lost") {
            close_read();
            sink().on_break();
            return true;
        }
        if (text == "*" && dump_.offsets().is_active()) {
            dump_.repeat();
            return true;
        }
        if (text == "*" && last_was_data_) {
            break_read(line,
                       "this stands for repeated rows, but the dump has no offsets to show how "
                       "many; make the dump again with -v");
            close_read();
            return true;
        }
        if (!dump_.take_last_offset(text, line.number, is_read_open_)) return false;
        close_read();
        return true;
    }

    void take_other(const Line& line, bool follows_data) {
        using enum LogLine::Kind;
        habits().has_prose |= !parsed_.label.empty() || parsed_.kind == header;
        const bool is_bare_time = parsed_.kind == header && trim(line.text).size() == 8 &&
                                  trim(line.text)[2] == ':' && trim(line.text)[5] == ':';
        if (is_bare_time && ((follows_data && had_colons_) || !habits().has_hex_without_colons)) {
            parsed_.run.scan(trim(line.text), habits());  // 09:26:53 ends a run of 08:00:...
            emit(parsed_.run.bytes, line.number);
        } else if (parsed_.kind == header) {
            start_read(line.number);
            awaits_data_ =
                parsed_.label.empty() && parsed_.direction != Direction::unknown && parsed_.stamp;
            joins_lines_ = true;
        } else if (parsed_.kind == banner && parsed_.label.empty() && !parsed_.port.empty()) {
            adopt_marks(line.number);
        } else if (is_column_heading(line.text)) {
            return;
        } else if (parsed_.kind == unreadable) {
            lose(line, habits().radix == Habits::Radix::hex
                           ? "the line may hold data, but is not readable as hex"
                           : "the line may hold data, but is not readable as decimal bytes");
        } else if (parsed_.kind == text_mode ||
                   (awaits_data_ && !parsed_.label.empty() && !parsed_.stamp)) {
            adopt_marks(line.number);
            awaits_data_ = false;
            if (!is_selected_) return;
            sink().on_fault(FaultKind::lost_bytes,
                            "the terminal saved these bytes in text mode, which loses them; "
                            "capture again in hex",
                            line.number, passage_.direction);
        }
    }

    bool is_column_heading(std::string_view text) const {
        const std::size_t start = text.find('0');
        if (start == std::string_view::npos || parsed_.stamp || !parsed_.offset.empty())
            return false;
        const std::string before = to_lower(text.substr(0, start));
        const bool is_named = before.contains("offset") || before.contains("addr");
        HexRun run;
        run.scan(text.substr(start), habits());
        return (is_named || habits().has_offsets) && counts_from_zero(run.bytes);
    }

    /// Gives up the line in parsed_, but not its marks.
    void lose(const Line& line, std::string_view reason) {
        adopt_marks(line.number);
        break_read(line, reason);
    }

    void break_read(const Line& line, std::string_view reason) {
        awaits_data_ = false;
        stated_length_ = 0;
        dump_.end();
        if (is_selected_) report_unreadable(line, reason, passage_.direction);
        // The rows below belong to the same read, which is now broken.
        is_read_open_ = true;
    }

    /// One bad character must not cost all of an endless line.
    void salvage(const Line& line, std::string_view text) {
        adopt_marks(line.number);
        while (!text.empty()) {
            parsed_.run.scan(text, habits());
            emit(parsed_.run.bytes, line.number);
            const std::string_view rest =
                trim_left(parsed_.run.tokens > 0 ? parsed_.run.rest : text);
            if (rest.empty()) break;
            report_unreadable({rest, line.number}, "not readable as hex", passage_.direction);
            const std::size_t end = rest.find_first_of(" \t,;:-}", 1);
            text = rest.substr(std::min(rest.find_first_not_of(" \t,;:-{}", end), rest.size()));
        }
        parsed_.next = {};
    }

    void take_data(const Line& line, bool starts) {
        HexRun& run = parsed_.run;
        if (starts && counts_from_zero(run.bytes) && is_column_heading(line.text)) return;
        const LabelVote::Verdict verdict = labels_.judge(parsed_, line.number);
        if (verdict == LabelVote::Verdict::doubtful) {
            lose(line,
                 "the line may hold data, but is left out because its label differs from the other "
                 "lines");
        }
        if (verdict == LabelVote::Verdict::apart) {
            close_read();
            passage_.direction = Direction::unknown;
            awaits_data_ = has_header_ = false;
        } else if (verdict != LabelVote::Verdict::data) {
            // Another field of this JSON object may be the data.
            if (parsed_.label.starts_with(json_mark)) adopt_marks(line.number);
            return;
        }
        if (parsed_.has_note)
            note_once("the words after the bytes are taken as a note, and ignored", line.number);
        if (parsed_.has_guessed_length) {
            note_once(
                "the first number of each line counts the bytes after it, so it is taken as a "
                "length, and not as a byte",
                line.number);
        }
        const std::string_view cut = line.lacks_end ? judge_end(line) : "";
        if (cut.empty()) {
            last_.learn(parsed_);
            return take_bytes(line, starts, verdict);
        }
        // Of an endless line, only the last byte is lost.
        if ((!line.starts || line.text.size() > LongLine::worth_salvaging) && !run.bytes.empty()) {
            emit(ByteView{run.bytes}.first(run.bytes.size() - 1), line.number);
        }
        lose(line, describe_cut(cut));
        parsed_.next = {};
    }

    /// Returns the sign of a cut, if the line shows one.
    std::string_view judge_end(const Line& line) {
        const std::string_view cut = last_.find_cut(line.text, parsed_);
        if (!cut.empty() || !LastLine::ends_in_data(line.text, parsed_)) return cut;
        if (parsed_.stated_length + stated_length_ == 0) sink().on_open_end(line.number);
        if (habits().radix != Habits::Radix::hex && ends_in_small_decimal(line.text)) {
            note_once("the line has no end; if the file was cut, its last number may be wrong",
                      line.number);
        }
        return {};
    }

    void take_bytes(const Line& line, bool starts, LabelVote::Verdict verdict) {
        HexRun& run = parsed_.run;
        if (!parsed_.offset.empty() && habits().steps.show_a_counter()) parsed_.offset = {};
        const bool has_marks = parsed_.stamp || parsed_.direction != Direction::unknown;
        const bool continues = !parsed_.offset.empty() && dump_.continues(parsed_.offset);
        if (has_marks && !(continues && parsed_.direction == passage_.direction)) {
            start_read(line.number);
            // Wrapped rows follow the first only in dumps.
            joins_lines_ = !parsed_.offset.empty() || run.column != HexRun::Column::none;
            is_blind_ = false;
        } else if (has_marks || !parsed_.port.empty()) {
            adopt_marks(line.number);
        }
        awaits_data_ = false;
        has_columns_ |= run.column != HexRun::Column::none;
        had_colons_ = run.has_colons;
        habits().has_hex_without_colons |= !had_colons_ && (run.bytes.size() > 1 || has_marks);
        if (parsed_.is_literal) unhexlify();
        if (!parsed_.offset.empty()) {
            take_row(line, has_marks || has_header_);
            return;
        }
        if (starts) dump_.end();
        is_blind_ = run.column != HexRun::Column::none && !has_marks && !has_header_;
        if (options().format == CaptureFormat::words) run.swap_groups();
        emit(run.bytes, line.number);
        // Until the main label is known, the survey needs to see every line.
        if (starts && line.ends && labels_.is_decided() && verdict == LabelVote::Verdict::data &&
            !has_header_ && habits().radix == Habits::Radix::hex && is_selected_ && !joins_lines_)
            shapes_.learn(line.text, parsed_, habits());
    }

    void unhexlify() {
        Bytes& bytes = parsed_.run.bytes;
        const auto plain = parse_hex_bytes(as_text(bytes));
        habits().has_byte_literals |= !plain;
        habits().has_hex_literals |= plain && plain->size() >= 5;
        if (plain && habits().has_hex_literals && !habits().has_byte_literals) bytes = *plain;
    }

    void take_row(const Line& line, bool has_marks) {
        HexRun& run = parsed_.run;
        if (run.digits == 6 && run.tokens > 1) {
            lose(line,
                 "these numbers look like octal words from od; make the dump again with od -Ax "
                 "-tx1z, or with xxd");
            return;
        }
        const Dump::Place place = dump_.seek(parsed_.offset, line.number, is_read_open_);
        if (place != Dump::Place::next && !has_marks) close_read();
        if (!has_marks) {
            is_blind_ = !habits().offsets_restart &&
                        (place != Dump::Place::elsewhere || run.column != HexRun::Column::none);
        }
        joins_lines_ = true;
        dump_.add_row(line, parsed_.offset, run, place);
    }

    void start_read(std::uint64_t line) {
        const bool inherits = awaits_data_ || (has_header_ && !parsed_.stamp);
        close_read();
        if (!inherits) passage_.direction = Direction::unknown;
        has_header_ = parsed_.kind == LogLine::Kind::header;
        is_blind_ = false;
        stated_length_ = parsed_.stated_length;
        read_size_ = 0;
        if (parsed_.stamp) is_selected_ = true;
        adopt_marks(line);
    }

    void adopt_marks(std::uint64_t line) {
        if (parsed_.direction != Direction::unknown) passage_.direction = parsed_.direction;
        if (!parsed_.port.empty()) is_selected_ = is_wanted(parsed_.port, line);
        if (parsed_.stamp) adopt_time(*parsed_.stamp, line);
    }

    void adopt_time(const Stamp& stamp, std::uint64_t line) {
        note_date_order(stamp.date, line);
        passage_.time = clock_.resolve(stamp);
    }

    void emit(ByteView bytes, std::uint64_t line) {
        dump_.flush();
        last_line_ = line;
        is_read_open_ = true;
        read_size_ += bytes.size();
        if (is_selected_)
            sink().on_chunk({bytes, passage_, line, is_blind_ ? Ending::blind : Ending::open});
    }

    void on_bytes(ByteView bytes, std::uint64_t line) override { emit(bytes, line); }

    void on_missing(FaultKind kind, const std::string& reason, std::uint64_t line) override {
        sink().on_fault(kind, reason, line, passage_.direction);
    }

    bool is_short() const {
        return read_size_ < stated_length_ && !habits().stated_lengths.mean_something_else();
    }

    void check_length() {
        if (is_short() && is_selected_) {
            sink().on_fault(
                FaultKind::lost_bytes,
                fmt::format("the log says {} bytes, but shows only {}", stated_length_, read_size_),
                last_line_, passage_.direction);
        }
        auto& lengths = habits().stated_lengths;
        ++(read_size_ < std::exchange(stated_length_, 0) ? lengths.broken : lengths.kept);
    }

    void close_read() {
        dump_.flush();
        if (is_read_open_ && stated_length_ > 0) check_length();
        if (!std::exchange(is_read_open_, false) || is_blind_ || !is_selected_) return;
        sink().on_chunk({{}, passage_, last_line_, Ending::read});
    }

    LogLine parsed_;
    LogClock clock_{options().log.time_unit};
    LongLine long_line_;
    JsonRecords json_{[this](const Line& record) { read_piece(record); }};
    LastLine last_;
    std::string plain_;

    // The read in progress.
    Passage passage_;
    std::uint64_t last_line_ = 0;
    std::size_t stated_length_ = 0;
    std::size_t read_size_ = 0;
    bool is_selected_ = true;
    bool is_read_open_ = false;
    bool is_blind_ = false;
    bool joins_lines_ = false;
    bool has_header_ = false;
    bool awaits_data_ = false;
    bool last_was_data_ = false;
    bool had_colons_ = false;
    bool has_columns_ = false;

    Dump dump_;
    LineShapes shapes_;
    ReadBatch batch_;
    LabelVote labels_;
};

}  // namespace

std::unique_ptr<LineReader> make_log_reader(const LineReader::Setup& setup) {
    return std::make_unique<LogReader>(setup);
}

}  // namespace canfdcom
