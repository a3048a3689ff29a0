#include "logs/readers/text_log.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "logs/readers/candump_line.hpp"
#include "logs/readers/candump_shortcut.hpp"
#include "logs/readers/python_can_line.hpp"
#include "logs/signatures.hpp"
#include "text/plain_text.hpp"

namespace canfdcom::logs {
namespace {

constexpr auto npos = std::string_view::npos;

/// A header comes no later than this. Looking for one in every line of noise would be slow.
constexpr std::uint64_t last_header_line = 200;

}  // namespace

void TextLog::feed(ByteView block) {
    block_ = decoder_.decode(block);
    splitter_.feed(
        block_, [this](const Line& line) { read(line); },
        [this](std::string_view text, std::uint64_t& number) { return skim(text, number); });
    block_ = {};
    report_doubts();  // whoever types a line wants its answer now
}

void TextLog::finish() {
    feed({});
    splitter_.finish([this](const Line& line) { read(line); });
    report_doubts();
}

std::size_t TextLog::skim(std::string_view text, std::uint64_t& number) {
    if (format_ || !is_settled_ || in_error_frame_) return 0;
    entry_.clear();
    const char* start = text.data();
    const char* const end = start + text.size();
    while (static_cast<std::size_t>(end - start) >= longest_shortcut) {
        const char* const next = read_common_candump_line(start, entry_);
        if (next == nullptr) break;
        start = next;
        if (buses_.wants(entry_.bus, ++number))
            sink_.on_frame(entry_.frame, entry_.passage, number);
    }
    return static_cast<std::size_t>(start - text.data());
}

void TextLog::read(const Line& line) {
    if (!line.starts) return;
    const std::string_view text = plain_text(line.text, plain_);
    if (!line.ends) {
        if (read_candump_line(text).kind == LogEntry::Kind::blank) return;
        report_doubts();
        sink_.on_fault(FaultKind::too_long,
                       fmt::format("the line is over {} characters", longest_line), line.number);
    } else if (format_ || (!is_settled_ && line.number <= last_header_line && find_format(text))) {
        entry_.clear();
        format_->read(text, entry_);
        buses_.pass(entry_, line.number, text);
    } else {
        read_without_format(text, line.number);
    }
}

void TextLog::read_without_format(std::string_view text, std::uint64_t number) {
    using enum LogEntry::Kind;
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
    buses_.pass(entry_, number, text);
}

bool TextLog::find_format(std::string_view text) {
    if (const auto advice = name_foreign_log(text)) throw UsageError(std::string(*advice));
    format_ = recognise_asc(text);
    if (!format_) format_ = recognise_trc(text);
    if (!format_) format_ = recognise_csv(text, block_);
    if (!format_) return false;
    // What stands above a header is a title. Above a frame, it may be a frame that is damaged.
    LogEntry first;
    format_->read(text, first);
    if (first.kind == LogEntry::Kind::blank) doubts_.clear();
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
