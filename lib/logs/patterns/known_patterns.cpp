// Formats with facts of their own, which no line shows.

#include <algorithm>
#include <array>

#include "base/strings.hpp"
#include "logs/patterns/log_patterns.hpp"

namespace canfdcom::logs {
namespace {

struct KnownFormat {
    std::string_view mark;      // some line has it, apart from the width of its blanks
    std::string_view patterns;  // one on each line
    std::optional<std::size_t> first_sent{};
    std::optional<Duration> wrap{};
};

constexpr std::string_view crtd =
    "{time} {bus}{direction}{extended:11|29} {id} {data}\n"
    "{time} {direction}{extended:11|29} {id} {data}";

/// Of two that fit as many lines, the first is taken.
constexpr std::array<KnownFormat, 8> known_formats = {{
    // OVMS
    {"11 ", crtd},
    {"29 ", crtd},
    // Kvaser's CanKing
    {"Chn Identifier Flg",
     "{bus} {id:8} {extended:|X}{remote:|R} {length} {data} {time} {direction}"},
    {"Chn Identifier Flg",
     "{bus} {id} {extended:|X}{remote:|R} {length} {data:2} {time} {direction}"},
    {"Chn Identifier Flg",
     "{bus} {id:dec} {extended:|X}{remote:|R} {length} {data:dec} {time} {direction}"},
    // CSS Electronics' CLX000
    {"T",
     "{*}T{time:hhmmss};{extended:0|1};{id};{data:joined}\n{*}T{time:hhmmss};{extended:8|9};{id};{"
     "data:joined}",
     1},
    // CANHacker
    {"Time ID DLC Data Comment", "{time} {id:3|8} {length} {data} {text}", std::nullopt, 60s},
    // This is also candump's screen, with a bus named RX0.
    {") RX", "({time}) {direction}{bus} {id} [{length}] {data}"},
}};

bool has_mark(std::string line, std::string_view mark) {
    std::ranges::replace(line, '\t', ' ');
    const auto doubled =
        std::ranges::unique(line, [](char a, char b) { return a == ' ' && b == ' '; });
    line.erase(doubled.begin(), doubled.end());
    return line.contains(mark);
}

LogPatterns try_format(const KnownFormat& format, char separator,
                       std::span<const std::string> lines) {
    std::string text(format.patterns);
    std::ranges::replace(text, ';', separator);
    LogPatterns result{.first_sent = format.first_sent, .wrap = format.wrap};
    for (const std::string_view pattern : split(text, '\n')) result.patterns.emplace_back(pattern);
    layout::LineValues values;
    for (const std::string& line : lines)
        result.frames += match_first(result.patterns, line, values).is_frame() ? 1 : 0;
    return result;
}

}  // namespace

std::optional<LogPatterns> find_known_patterns(std::span<const std::string> lines) {
    LogPatterns best;
    for (const KnownFormat& format : known_formats) {
        if (std::ranges::none_of(
                lines, [&](const std::string& line) { return has_mark(line, format.mark); }))
            continue;
        for (const char separator : std::string_view{";,\t"}) {
            LogPatterns result = try_format(format, separator, lines);
            if (result.frames > best.frames) best = std::move(result);
            if (!format.patterns.contains(';')) break;
        }
    }
    const auto has_digit = [](const std::string& line) {
        return count_digits(trim_left(line).substr(line[0] == '(' ? 1 : 0)) > 0;
    };
    if (best.frames == 0 ||
        4 * best.frames < static_cast<std::size_t>(std::ranges::count_if(lines, has_digit)))
        return std::nullopt;
    return best;
}

}  // namespace canfdcom::logs
