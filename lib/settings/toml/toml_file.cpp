#include "settings/toml/toml_file.hpp"

#include <algorithm>
#include <tuple>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "text/encoding.hpp"

namespace canfdcom {
namespace {

/// toml++ recurses once for each part of a dotted key, and sets no limit on those.
constexpr std::ptrdiff_t most_dots = 1000;

/// A line that starts with # may also be the end of a multi-line string, with keys after it.
bool is_surely_comment(std::string_view line) {
    return trim(line).starts_with('#') && line.find(R"(""")") == std::string_view::npos &&
           !line.contains("'''");
}

/// For a line such as `bitrate = 250k`, which TOML does not take.
std::optional<std::string> advice_on_value(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) return std::nullopt;
    const std::string_view key = trim(line.substr(0, equals));
    const std::string_view value = trim(line.substr(0, line.find('#', equals)).substr(equals + 1));
    const auto is_plain = [](char c) {
        return is_letter(c) || is_digit(c) || is_one_of(c, ".-_%+/");
    };
    if (value.empty() || key.empty() || !std::ranges::all_of(value, is_plain) ||
        !std::ranges::all_of(key, is_plain))
        return std::nullopt;
    try {
        // The value is fine as it is if the fault is another, such as a key given twice.
        std::ignore = toml::parse(fmt::format("key = {}", value));
        return std::nullopt;
    } catch (const toml::parse_error&) {
        const bool is_switch = equals_any_case(value, "true") || equals_any_case(value, "false");
        return is_switch
                   ? fmt::format("write the value in lower case: {} = {}", key, to_lower(value))
                   : fmt::format("write the value in quotes: {} = \"{}\"", key, value);
    }
}

}  // namespace

std::optional<toml::table> TomlFile::parse(ByteView content) {
    const std::string text = normalise_text(content);
    const std::vector<std::string_view> lines = split(text, '\n');
    std::ptrdiff_t dots = 0;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (!is_surely_comment(lines[i])) dots += std::ranges::count(lines[i], '.');
        if (dots <= most_dots) continue;
        problems_.push_back(
            {origin_at(i + 1),
             fmt::format("too deeply nested: over {} dots outside comment lines", most_dots)});
        return std::nullopt;
    }
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        const std::size_t line = error.source().begin.line;
        const auto advice =
            line - 1 < lines.size() ? advice_on_value(lines[line - 1]) : std::nullopt;
        problems_.push_back(
            {origin_at(line), "not TOML: " + advice.value_or(std::string(error.description()))});
        return std::nullopt;
    }
}

Origin TomlFile::origin_at(std::size_t line, std::string_view key) const {
    return {Origin::Source::profile,
            fmt::format("{}:{}{}{}", name_, line, key.empty() ? "" : ": ", escape_controls(key)),
            line, std::string(key)};
}

std::string describe_unknown(std::string_view what, std::string_view name,
                             const std::vector<std::string_view>& known) {
    const std::string_view meant = closest(name, known);
    if (!meant.empty()) return fmt::format("unknown {}; did you mean {}?", what, meant);
    return fmt::format("unknown {}; use {}", what, list_of({known.begin(), known.end()}));
}

}  // namespace canfdcom
