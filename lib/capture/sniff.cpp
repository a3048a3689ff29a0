#include "capture/sniff.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/frame_lines.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/stamp.hpp"
#include "codec/detect/identify.hpp"
#include "codec/modes/slcan_line.hpp"
#include "logs/patterns/log_patterns.hpp"
#include "logs/readers/candump_line.hpp"
#include "logs/readers/csv_columns.hpp"
#include "logs/readers/csv_values.hpp"
#include "logs/readers/line_format.hpp"
#include "logs/readers/python_can_line.hpp"
#include "logs/signatures.hpp"
#include "text/csv_cells.hpp"
#include "text/json_records.hpp"
#include "text/plain_text.hpp"

namespace canfdcom {
namespace {

std::vector<std::string_view> first_lines(std::string_view text) {
    constexpr std::size_t most = 200;
    std::vector<std::string_view> lines;
    while (!text.empty() && lines.size() < most) {
        const std::size_t end = std::min(text.find_first_of("\r\n\a"), text.size());
        if (!trim(text.substr(0, end)).empty()) lines.push_back(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return lines;
}

bool is_control(char c) {
    return static_cast<Byte>(c) < ' ' && std::string_view{"\t\r\n\a\x1B"}.find(c) == npos;
}

bool starts_with_time_of_day(std::string_view line) {
    Habits habits;
    line.remove_prefix(std::min(line.find_first_not_of("[( "), line.size()));
    const auto stamp = take_stamp(line, habits);
    return stamp && stamp->kind == Stamp::Kind::time_of_day;
}

/// Bytes that went through a UTF-8 decoder, which replaced those that it could not read.
bool is_mangled(std::string_view text) {
    const std::size_t first = text.find("\uFFFD");
    if (first == npos) return false;
    while (const std::size_t length = utf8_length(text)) text.remove_prefix(length);
    return text.size() < 3;
}

/// Frames may by chance hold no byte that text could not.
bool is_explained_by_a_mode(ByteView sample, const CaptureOptions& options) {
    constexpr std::size_t enough = 2048;
    constexpr std::size_t longest_record = 80;
    const ByteView start = sample.first(std::min(sample.size(), enough));
    const auto is_plain = [](char c) { return is_printable(c) || is_one_of(c, "\t\r\n\x1B"); };
    if (!options.count_records || std::ranges::all_of(as_text(start), is_plain)) return false;
    return std::ranges::any_of(std::array{Flow::from_can, Flow::to_can}, [&](Flow flow) {
        const Sample bytes{flow, {start.begin(), start.end()}};
        return options.count_records({&bytes, 1}) > start.size() / longest_record;
    });
}

bool holds_json_frames(std::string_view text) {
    constexpr std::size_t most_records = 12;
    std::size_t records = 0;
    bool has_frame = false;
    const auto read = [&](const Line& line) {
        has_frame |= ++records <= most_records && logs::recognise_json(line.text) != nullptr;
    };
    JsonRecords json(read);
    const auto take = [&](const Line& line) {
        if (records < most_records && !json.take(line)) read(line);
    };
    LineSplitter splitter(4096);
    splitter.feed(text, take);
    splitter.finish(take);
    json.finish();
    return has_frame;
}

/// Most frames have a control character: a standard ID alone has one.
bool is_text(std::string_view text, bool was_utf16, std::span<const std::string_view> lines) {
    const auto share = [&](auto predicate) {
        return 100 * std::ranges::count_if(text, predicate) / std::ssize(text);
    };
    if (was_utf16 && share([](char c) { return is_printable(c) || c == '\r' || c == '\n'; }) < 25)
        return false;
    if (std::ranges::none_of(text, is_control) || is_mangled(text)) return true;
    if (share(is_control) <= 2 && share([](char c) { return is_hex(c) || c == ' '; }) >= 50)
        return true;
    return std::ranges::any_of(lines.first(std::min<std::size_t>(lines.size(), 3)),
                               starts_with_time_of_day);
}

/// Some programs pad the columns of their frames with NUL.
bool is_padded_log(std::string_view text) {
    if (std::ranges::any_of(text, [](char c) { return c != '\0' && is_control(c); })) return false;
    const std::optional<logs::LogPatterns> guess = logs::guess_patterns(text);
    return guess && guess->patterns[0].has(layout::LineStep::Kind::length);
}

bool is_slcan(std::span<const std::string_view> lines) {
    std::size_t frames = 0;
    std::size_t commands = 0;
    bool has_letter = false;  // one that is no hex digit
    for (const std::string_view line : lines) {
        Frame frame;
        const bool is_frame = !slcan::read_frame(line, frame);
        if (!is_frame && slcan::meaning_of_command(line).empty()) continue;
        ++(is_frame ? frames : commands);
        has_letter |= !is_hex(line[0]) || (is_frame && line.size() % 2 != 0);
    }
    if (!has_letter) return frames > 0 && frames + 1 >= lines.size() && 2 * frames > lines.size();
    return frames > 0 ? 4 * (frames + commands) >= lines.size() : commands == lines.size();
}

/// ASC and TRC have a header, or else lines that are mostly theirs.
bool is_log_with_header(std::span<const std::string_view> lines) {
    std::unique_ptr<logs::LineFormat> format;
    std::size_t frames = 0;
    std::size_t others = 0;
    std::string plain;
    for (const std::string_view text : lines) {
        const std::string_view line = plain_text(text, plain);
        if (trim(line).empty()) continue;
        if (name_foreign_log(line)) return true;
        auto own = logs::recognise_asc(line);
        if (!own) own = logs::recognise_trc(line);
        if (logs::recognise_table(line)) return true;
        const bool is_recognised = own != nullptr;
        if (!format) format = std::move(own);
        LogEntry entry;
        if (format) format->read(line, entry);
        const bool is_header = is_recognised && entry.kind == LogEntry::Kind::blank;
        if (is_header && !starts_with_any_case(trim(line), "date")) return true;
        frames += entry.kind == LogEntry::Kind::frame ? 1 : 0;
        const bool is_comment = is_one_of(trim(line)[0], ";#");
        others += (!format && !is_comment) || entry.kind == LogEntry::Kind::invalid ? 1 : 0;
    }
    return frames > others;
}

bool is_log_without_header(std::span<const std::string_view> lines) {
    std::size_t frames = 0;
    std::size_t others = 0;
    std::string plain;
    LogEntry entry;
    for (const std::string_view text : lines) {
        const std::string_view line = plain_text(text, plain);
        const bool is_printed = logs::read_python_can_line(line, entry);
        if (!is_printed) read_candump_line(line, entry);
        // `12 [2] AA C8` could be a terminal's line, too.
        const bool is_distinct = is_printed || line.contains('#') ||
                                 to_lower(line).contains("can") ||
                                 starts_with_any_case(trim(line), "<0x");
        if (entry.kind != LogEntry::Kind::blank)
            ++(entry.kind != LogEntry::Kind::invalid && is_distinct ? frames : others);
    }
    return frames > others || (frames >= 2 && 2 * frames >= others);
}

/// A table of serial bytes may have a column of IDs too, which numbers its rows.
bool has_can_ids(const logs::CsvHeader& heading, std::span<const std::string_view> rows) {
    const std::size_t column =
        std::ranges::find(heading.columns, logs::CsvColumn::Role::id, &logs::CsvColumn::role)
            ->place;
    std::vector<std::string_view> cells;
    std::vector<std::uint32_t> numbers;
    for (const std::string_view row : rows) {
        csv::split_cells(row, heading.delimiter, cells);
        if (column >= cells.size()) continue;
        if (logs::proves_hex(cells[column]) && !logs::parse_number(cells[column], 10)) return true;
        if (const auto number = logs::parse_number(cells[column], 10)) numbers.push_back(*number);
    }
    const bool counts = std::ranges::adjacent_find(numbers, std::greater_equal{}) == numbers.end();
    return !numbers.empty() && (!counts || numbers.back() - numbers[0] > 4 * numbers.size() ||
                                (numbers.size() == 1 && numbers[0] > 1));
}

bool is_table_of_frames(std::span<const std::string_view> lines) {
    using enum logs::CsvColumn::Role;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (const auto heading = logs::parse_csv_header(lines[i])) {
            return heading->has(extended) || heading->has(byte) || !is_csv_header(lines[i]) ||
                   has_can_ids(*heading, lines.subspan(i + 1));
        }
    }
    return false;
}

}  // namespace

Content sniff(ByteView sample, std::string_view text, std::string_view whole,
              const CaptureOptions& options) {
    if (is_packet_capture(sample)) return Content::packets;
    if (is_blf(sample)) return Content::frames;
    if (const auto advice = name_foreign_file(sample)) throw UsageError(std::string(*advice));
    if (!options.log.patterns.empty()) return Content::frames;
    if (text.empty()) return sample.size() <= 3 ? Content::log : Content::raw;
    const std::vector<std::string_view> lines = first_lines(whole);
    const bool was_utf16 = text.size() + 3 < sample.size() || text.size() > sample.size();
    if (!is_text(text, was_utf16, lines)) {
        return is_padded_log(whole) && !is_explained_by_a_mode(sample, options) ? Content::frames
                                                                                : Content::raw;
    }
    if (is_slcan(lines) || (options.is_text_of_a_mode && options.is_text_of_a_mode(text)))
        return Content::slcan_text;
    if (is_explained_by_a_mode(sample, options)) return Content::raw;
    if (holds_json_frames(whole) || is_log_without_header(lines) || is_log_with_header(lines) ||
        is_table_of_frames(lines) || logs::find_known_patterns(logs::sample_lines(whole, true)))
        return Content::frames;
    if (std::ranges::any_of(lines, is_strace_line)) return Content::strace;
    if (std::ranges::any_of(lines, is_request_line)) return Content::requests;
    if (std::ranges::any_of(lines, is_sigrok_line)) return Content::sigrok;
    const std::span<const std::string_view> top =
        std::span{lines}.first(std::min<std::size_t>(lines.size(), 12));
    if (std::ranges::any_of(top, is_csv_header)) return Content::csv;
    return holds_frame_lines(whole, options) ? Content::frames : Content::log;
}

Content sniff_table(std::string_view text) {
    return is_table_of_frames(first_lines(text)) ? Content::frames : Content::csv;
}

std::size_t banner_length(ByteView sample) {
    const std::string_view start = as_text(sample).substr(0, 100);
    const std::size_t end = start.find("=~=\r\n");
    return start.starts_with("=~=~=") && end != npos ? end + 5 : 0;
}

}  // namespace canfdcom
