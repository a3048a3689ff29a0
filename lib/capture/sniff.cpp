#include "capture/sniff.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/line_reader.hpp"
#include "capture/tokens/stamp.hpp"
#include "codec/modes/slcan_line.hpp"
#include "logs/readers/candump_reader.hpp"

namespace canfdcom {
namespace {

constexpr auto npos = std::string_view::npos;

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

/// Every mode but slcan is full of control characters: a standard ID alone has one.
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

bool is_candump(std::span<const std::string_view> lines) {
    std::size_t frames = 0;
    std::size_t others = 0;
    for (const std::string_view line : lines) {
        const auto kind = read_candump_line(line).kind;
        // `12 [2] AA C8` could be a terminal's line, too.
        const bool is_distinct = line.find('#') != npos || to_lower(line).find("can") != npos;
        if (kind != CandumpLine::Kind::blank)
            ++(kind != CandumpLine::Kind::invalid && is_distinct ? frames : others);
    }
    return frames > others;
}

}  // namespace

Content sniff(ByteView sample, std::string_view text) {
    if (text.empty()) return sample.size() <= 3 ? Content::log : Content::raw;
    const std::vector<std::string_view> lines = first_lines(text);
    const bool was_utf16 = text.size() + 3 < sample.size() || text.size() > sample.size();
    if (!is_text(text, was_utf16, lines)) return Content::raw;
    if (is_slcan(lines)) return Content::slcan_text;
    if (is_candump(lines)) return Content::candump;
    if (std::ranges::any_of(lines, is_strace_line)) return Content::strace;
    if (std::ranges::any_of(lines, is_sigrok_line)) return Content::sigrok;
    const std::span<const std::string_view> top =
        std::span{lines}.first(std::min<std::size_t>(lines.size(), 12));
    return std::ranges::any_of(top, is_csv_heading) ? Content::csv : Content::log;
}

std::size_t banner_length(ByteView sample) {
    const std::string_view start = as_text(sample).substr(0, 100);
    const std::size_t end = start.find("=~=\r\n");
    return start.starts_with("=~=~=") && end != npos ? end + 5 : 0;
}

}  // namespace canfdcom
