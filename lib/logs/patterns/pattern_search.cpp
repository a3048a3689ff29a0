#include "logs/patterns/pattern_search.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "logs/patterns/pattern_format.hpp"
#include "logs/readers/candump_line.hpp"
#include "logs/readers/csv_columns.hpp"
#include "logs/readers/python_can_line.hpp"
#include "logs/signatures.hpp"

namespace canfdcom::logs {
namespace {

/// Also if it is wrong, as `800#11` is: a pattern would give it a meaning that candump has not.
bool is_like_candump(std::string_view line) {
    const std::size_t mark = line.find('#');
    if (mark != std::string_view::npos && mark > 0 && is_hex(line[mark - 1])) return true;
    if (line.contains(" [") && trim_left(line).starts_with("can") && !line.contains(':'))
        return true;
    LogEntry entry;
    if (!read_python_can_line(line, entry)) read_candump_line(line, entry);
    return entry.kind == LogEntry::Kind::frame || entry.kind == LogEntry::Kind::error_frame;
}

bool has_reader_of_its_own(std::span<const std::string> lines) {
    const auto frames = static_cast<std::size_t>(std::ranges::count_if(lines, is_like_candump));
    const auto shows_format = [](const std::string& line) {
        return line.contains("\":") || name_foreign_log(line) || recognise_asc(line) ||
               recognise_trc(line) || recognise_table(line) || parse_csv_header(line);
    };
    const auto is_padded = [](const std::string& line) { return line.contains('\0'); };
    if (std::ranges::count_if(lines, is_padded) > std::ssize(lines) / 2) return false;
    return 4 * frames >= lines.size() || std::ranges::any_of(lines, shows_format);
}

}  // namespace

std::unique_ptr<LineFormat> PatternSearch::look_at(std::string_view text) {
    constexpr std::size_t enough = std::size_t{32} * 1024;
    if (start_.size() == enough) return nullptr;
    start_ += text.substr(0, enough - start_.size());
    std::vector<std::string> lines = sample_lines(start_, false);
    if (!given_.empty()) {
        LogPatterns given;
        for (const std::string& pattern : given_) given.patterns.emplace_back(pattern);
        return make_pattern_format(std::move(given), lines);
    }
    std::optional<LogPatterns> found = find_known_patterns(sample_lines(start_, true));
    if (!found && !has_reader_of_its_own(sample_lines(start_, true)))
        found = guess_patterns(start_);
    if (!found) return nullptr;

    for (const layout::LinePattern& pattern : found->patterns) {
        sink_.on_note(Message("detected", {"line-patterns", fmt::format("'{}'", pattern.text())})
                          .as(Severity::info),
                      0);
    }
    for (const std::string_view guess : found->guesses) sink_.on_note(guess, 0);
    return make_pattern_format(std::move(*found), lines);
}

}  // namespace canfdcom::logs
