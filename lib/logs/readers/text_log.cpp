#include "logs/readers/text_log.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "logs/readers/candump_line.hpp"
#include "logs/readers/candump_shortcut.hpp"
#include "logs/readers/fields.hpp"
#include "logs/readers/python_can_line.hpp"
#include "logs/signatures.hpp"
#include "signals/named_frame.hpp"
#include "text/cut_line.hpp"
#include "text/plain_text.hpp"

namespace canfdcom::logs {
namespace {

/// A header comes no later than this. Looking for one in every line of noise would be slow.
constexpr std::uint64_t last_header_line = 200;

constexpr Reason spreadsheet_damage =
    "a spreadsheet has taken an ID or data for a number, as 2E6 becomes 2.00E+06; use the original "
    "log, or import its columns as text";

bool has_scientific_number(std::string_view text) {
    const std::size_t at = text.find("E+");
    return at != npos && at > 0 && is_digit(text[at - 1]) && count_digits(text.substr(at + 2)) > 0;
}

bool names_message(std::string_view text, const Database& database) {
    return std::ranges::any_of(split(text, '\n'), [&](std::string_view line) {
        const std::string_view name = trim(line.substr(0, line.find('(')));
        return is_named_frame(line) &&
               std::ranges::contains(database.messages(), name, &DbcMessage::name);
    });
}

}  // namespace

void TextLog::feed(ByteView block) {
    block_ = decoder_.decode(block);
    // Frames by name have numbers in columns, from which a pattern must not be guessed.
    if (database_ != nullptr && !format_ && !is_settled_)
        is_settled_ = names_message(block_, *database_);
    if (!format_ && !is_settled_ && (block.empty() || !block_.empty())) {
        format_ = search_.look_at(block_);
        has_patterns_ = format_ != nullptr;
    }
    splitter_.feed(
        block_, [this](const Line& line) { take(line); },
        [this](std::string_view text, std::uint64_t& number) { return skim(text, number); });
    block_ = {};
    report_doubts();  // whoever types a line wants its answer now
}

void TextLog::finish() {
    feed({});
    splitter_.finish([this](const Line& line) { take(line); });
    json_.finish();
    if (format_) check_continuation({});
    report_doubts();
}

std::size_t TextLog::skim(std::string_view text, std::uint64_t& number) {
    if (format_ || !is_settled_ || in_error_frame_ || json_.is_open() || buses_.time_unit())
        return 0;
    const char* start = text.data();
    const char* const end = start + text.size();
    while (static_cast<std::size_t>(end - start) >= longest_shortcut) {
        FrameEvent& event = batch_.next();
        const char* const next = read_common_candump_line(start, event);
        // A new bus may bring a warning, which belongs after the frames before it.
        if (next == nullptr || (!batch_.empty() && !buses_.is_last(event.bus))) break;
        start = next;
        longest_.add(event.frame);
        event.line = ++number;
        if (buses_.wants(event.bus, number) && batch_.push()) sink_.on_frames(batch_.take());
    }
    if (!batch_.empty()) sink_.on_frames(batch_.take());
    return static_cast<std::size_t>(start - text.data());
}

void TextLog::take(const Line& line) {
    // In a log of another kind, a line that starts like JSON must not swallow the next ones.
    const bool may_be_json = json_.is_open() || is_json_ || (!format_ && !is_settled_);
    if (!may_be_json || !json_.take(line)) read(line);
}

void TextLog::read(const Line& line) {
    if (!line.starts) return;
    const std::string_view text = plain_text(line.text, plain_);
    if (!line.ends) {
        if (read_candump_line(text).kind == LogEntry::Kind::blank) return;
        report_doubts();
        sink_.on_fault(FaultKind::too_long,
                       fmt::format("the line is over {} characters", longest_line), line.number);
    } else if (database_ != nullptr && !format_ && is_named_frame(text)) {
        read_by_name(text, line.number);
    } else if (format_ || (!is_settled_ && line.number <= last_header_line && find_format(text))) {
        read_in_format(text, line);
    } else {
        read_without_format(text, line);
    }
}

void TextLog::read_by_name(std::string_view text, std::uint64_t line) {
    is_settled_ = true;
    report_doubts();
    NamedFrame named;
    try {
        named = parse_named_frame(to_utf8(text), *database_);
    } catch (const UsageError& error) {
        return sink_.on_fault(FaultKind::unreadable_line, error.messages.front(), line);
    }
    for (const std::string& rounding : named.roundings) sink_.on_note(rounding, line);
    sink_.on_frame({.frame = named.frame, .line = line});
}

void TextLog::read_in_format(std::string_view text, const Line& line) {
    using enum LogEntry::Kind;
    check_continuation(text);
    last_line_ = line.number;
    entry_.clear();
    format_->read(text, entry_);
    // Logs get joined, and the next table may have other columns or units.
    if (entry_.kind != frame && entry_.kind != blank && !line.lacks_end && !has_patterns_) {
        if (auto next = recognise_csv(text, block_, buses_.time_unit())) {
            format_ = std::move(next);
            return;
        }
    }
    pass(text, line);
}

void TextLog::check_continuation(std::string_view next_line) {
    if (format_->abandons_frame(next_line))
        sink_.on_fault(FaultKind::incomplete, std::string(fewer_bytes), last_line_);
}

void TextLog::pass(std::string_view text, const Line& line) {
    if (entry_.kind == LogEntry::Kind::invalid && has_scientific_number(text))
        entry_.reason = spreadsheet_damage;
    if (entry_.kind != LogEntry::Kind::frame) return buses_.pass(entry_, line.number, text);
    const std::string_view sign = line.lacks_end ? find_cut(text) : "";
    if (sign.empty()) {
        has_frames_ = true;
        longest_.add(entry_.frame);
        buses_.pass(entry_, line.number, text);
    } else if (buses_.wants(entry_.bus, line.number)) {
        sink_.on_fault(FaultKind::incomplete,
                       fmt::format("{}: {}", cite(to_utf8(trim(text))), describe_cut(sign)),
                       line.number);
    }
}

std::string_view TextLog::find_cut(std::string_view text) const {
    const Frame& frame = entry_.frame;
    const LineEnd end = format_ ? format_->judge_end(text, frame) : judge_candump_end(text, frame);
    // A lone frame was more likely typed than cut.
    if (end.doubt == LineEnd::Doubt::number && has_frames_) return cut_sign::open_number;
    const bool is_short = (end.doubt == LineEnd::Doubt::length && longest_.has_longer(frame)) ||
                          (end.doubt == LineEnd::Doubt::remote && longest_.has_remote(frame));
    return is_short ? cut_sign::short_frame : end.cut_sign;
}

void TextLog::read_without_format(std::string_view text, const Line& line) {
    using enum LogEntry::Kind;
    const std::uint64_t number = line.number;
    if (!text.starts_with("Timestamp:") || !read_python_can_line(text, entry_))
        read_candump_line(text, entry_);
    if (entry_.kind == invalid) read_python_can_line(text, entry_);
    if (entry_.kind == blank) return;
    // candump -e explains an error frame on the lines below it.
    if (entry_.kind == invalid && in_error_frame_ && is_blank(text[0]) &&
        text.find_first_of("[#") == npos)
        return;
    in_error_frame_ = entry_.kind == error_frame;
    if (entry_.kind == invalid && !is_settled_ && number <= last_header_line) {
        doubts_.push_back({std::string(text), entry_.reason, number});
        return;
    }
    is_settled_ = true;
    report_doubts();
    pass(text, line);
}

bool TextLog::find_format(std::string_view text) {
    if (const auto advice = name_foreign_log(text)) throw UsageError(std::string(*advice));
    format_ = recognise_json(text);
    is_json_ = format_ != nullptr;
    if (!format_) format_ = recognise_table(text);
    if (!format_) format_ = recognise_asc(text);
    if (!format_) format_ = recognise_trc(text);
    if (!format_) format_ = recognise_csv(text, block_, buses_.time_unit());
    if (!format_) return false;
    // What stands above a header is a title. Above a frame, it may be a frame that is damaged.
    LogEntry first;
    format_->read(text, first);
    if (!format_->abandons_frame({}) && first.kind == LogEntry::Kind::blank) doubts_.clear();
    if (is_json_)
        std::erase_if(doubts_, [](const Doubt& doubt) { return trim(doubt.text).ends_with('['); });
    report_doubts();
    return true;
}

void TextLog::report_doubts() {
    for (const Doubt& doubt : std::exchange(doubts_, {})) {
        LogEntry entry;
        entry.conclude(doubt.reason);
        buses_.pass(entry, doubt.line, doubt.text);
    }
}

}  // namespace canfdcom::logs
