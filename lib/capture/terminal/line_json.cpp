// A line of JSON. One field holds the bytes, and others may give the time, direction and port.

#include <algorithm>

#include "base/strings.hpp"
#include "capture/terminal/line_scan.hpp"
#include "capture/tokens/string_literal.hpp"
#include "capture/tokens/vocabulary.hpp"
#include "text/json_fields.hpp"

namespace canfdcom {
namespace {

/// `}, {`
bool starts_next_object(std::string_view text) {
    static constexpr CharSet between{" ]},"};
    const std::size_t size = between.span(text);
    return text.substr(size).starts_with('{') && text.substr(0, size).contains('}');
}

Direction direction_of_key(std::string_view key) {
    return key.size() > 1 ? direction_in(key) : Direction::unknown;
}

bool names_bytes(std::string_view key) {
    if (equals_any_case(key, "raw") || equals_any_case(key, "hex")) return true;
    const Meaning meaning = meaning_of_word(key);
    return meaning == Meaning::data || meaning == Meaning::unit ||
           direction_of_key(key) != Direction::unknown;
}

/// Returns whether the field is a time, a direction or a port.
bool take_json_mark(LineScan& scan, const JsonField& field) {
    const std::string_view key = field.key;
    LogLine& line = scan.line;
    if (equals_any_case(key, "t") || equals_any_case(key, "ts") ||
        starts_with_any_case(key, "time") || (!field.is_number && !names_bytes(key))) {
        // A stamp must not end the text, so it gets the character after the value.
        std::string_view rest{field.value.data(), field.start.data() + field.start.size()};
        if (const auto stamp = field.value.empty() ? std::nullopt : take_stamp(rest, scan.habits)) {
            if (!line.stamp) line.stamp = stamp;
            return true;
        }
    }
    if (equals_any_case(key, "port")) {
        line.port = field.value;
        return true;
    }
    const bool names_direction = starts_with_any_case(key, "dir") || field.value.size() > 1;
    const bool is_word = word_length(field.value) == field.value.size() || field.value.size() <= 6;
    const Direction direction = field.is_number || !names_direction || !is_word
                                    ? Direction::unknown
                                    : direction_in(field.value);
    if (line.direction == Direction::unknown) line.direction = direction;
    return direction != Direction::unknown;
}

/// Reads the value into `run`.
LogLine::Kind read_bytes(const JsonField& field, Habits& habits, HexRun& run) {
    using enum LogLine::Kind;
    static constexpr CharSet padding{" \"',"};
    std::string_view text = field.value;
    if (field.is_number || text.empty()) return banner;
    if (text.contains("\\x") && !text.contains("\\\\")) {
        run.clear();
        const bool is_whole = take_string_literal(text, '"', run.bytes) == LiteralEnd::open;
        run.tokens = run.bytes.size();
        return is_whole ? data : unreadable;
    }
    run.scan(text.substr(padding.span(text)), habits);
    const bool is_long = run.tokens >= 3 || run.bytes.size() >= 5;
    if (run.tokens > 0 && padding.span(run.rest) == run.rest.size())
        return is_long || names_bytes(field.key) ? data : banner;
    const bool is_damaged =
        is_long || (names_bytes(field.key) && std::ranges::any_of(text.substr(0, 8), is_digit));
    return is_damaged ? unreadable : banner;
}

}  // namespace

LogLine::Kind take_json_fields(LineScan& scan) {
    using enum LogLine::Kind;
    LogLine& line = scan.line;
    LogLine::Kind kind = banner;
    line.label.clear();
    // Beside the field with the bytes, another may be anything.
    const bool follows_data = !scan.is_line_start && scan.text.data() == scan.whole.data();
    bool has_damage = false;
    scan.habits.has_prose = true;
    while (!starts_next_object(scan.text)) {
        const std::optional<JsonField> field = take_json_field(scan.text);
        if (!field) break;
        if (take_json_mark(scan, *field) || meaning_of_word(field->key) == Meaning::identity)
            continue;
        if (kind != banner) {
            if (line.next.empty() && !field->is_number) line.next = field->start;
            continue;
        }
        kind = read_bytes(*field, scan.habits, line.run);
        if (kind != data) {
            has_damage |= kind == unreadable && !(follows_data && field->is_list);
            if (field->is_list) kind = banner;
            continue;
        }
        line.data_text = field->value;
        const Direction direction = direction_of_key(field->key);
        line.is_evident = direction != Direction::unknown;
        if (line.is_evident) {
            line.direction = direction;
        } else {
            line.label = json_mark;
            line.label += field->key;
        }
    }
    if (line.next.empty()) line.next = scan.text;
    if (kind == banner && has_damage) return unreadable;
    // Marks after the data were taken for it already.
    const bool has_marks =
        scan.is_line_start && (line.stamp || line.direction != Direction::unknown);
    return kind == banner && has_marks ? header : kind;
}

}  // namespace canfdcom
