#include "signals/decoded.hpp"

#include <array>

#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// Room for one value with all its texts, even if every character of them needs escaping.
constexpr std::size_t room = 8 * longest_signal_text;

char* put(char* out, std::string_view text) {
    return out + text.copy(out, text.size());
}

/// Not `nan`, `inf` or `-inf`.
bool is_number(const char* end) {
    return is_digit(end[-1]);
}

char* put_json_key(char* out, const Signal& signal) {
    *out++ = '"';
    return put(put(out, signal.name), "\":");
}

char* put_json_text(char* out, std::string_view text) {
    *out++ = '"';
    for (const char c : text) {
        if (c == '"' || c == '\\') *out++ = '\\';
        *out++ = c;
    }
    *out++ = '"';
    return out;
}

/// A spreadsheet would run a cell that starts like a formula, so that gets an apostrophe. Some
/// split at semicolons too, where quotes do not help.
char* put_csv_text(char* out, std::string_view text) {
    const bool is_quoted = std::ranges::any_of(text, [](char c) { return is_one_of(c, "\",;"); });
    if (is_quoted) *out++ = '"';
    bool starts_cell = true;
    for (const char c : text) {
        if (starts_cell && is_one_of(c, "=+-@")) *out++ = '\'';
        if (c == '"') *out++ = '"';
        *out++ = c;
        starts_cell = c == ';' || (starts_cell && c == ' ');
    }
    if (is_quoted) *out++ = '"';
    return out;
}

}  // namespace

void append_value(std::string& text, const SignalValue& value) {
    std::array<char, longest_value> number{};
    text.append(number.data(), value.signal->put_value(number.data(), value.raw));
    if (const std::string_view label = value.label(); !label.empty()) {
        text.append(" (").append(label).append(")");
    } else if (!value.signal->unit.empty()) {
        text.append(" ").append(value.signal->unit);
    }
}

void append_values(std::string& text, const Decoded& decoded) {
    text += decoded.message->name;
    for (const SignalValue& value : decoded.values)
        append_value(text.append("  ").append(value.signal->name).append("="), value);
    text += '\n';
}

/// Lines are measured in bytes, since no character takes more columns than it has bytes.
void append_value_lines(std::string& text, const Decoded& decoded, std::size_t columns) {
    std::size_t line_start = text.size();
    text.append("  ").append(decoded.message->name);
    for (const SignalValue& value : decoded.values) {
        const std::size_t start = text.size();
        append_value(text.append("  ").append(value.signal->name).append("="), value);
        if (text.size() - line_start <= columns) continue;
        text.insert(start, "\n  ");
        line_start = start + 1;
    }
    text += '\n';
}

void write_json_fields(Output& output, const Decoded& decoded) {
    if (!decoded.message) return output.write(R"(,"message":null,"signals":{},"labels":{})");
    char* out = put(output.reserve(room), R"(,"message":")");
    out = put(put(out, decoded.message->name), R"(","signals":{)");
    // Keeps `out` within the block, and parts the members of an object.
    const auto begin_member = [&](bool is_first) {
        output.commit(out);
        out = output.reserve(room);
        if (!is_first) *out++ = ',';
    };
    for (const SignalValue& value : decoded.values) {
        begin_member(&value == decoded.values.data());
        char* const number = put_json_key(out, *value.signal);
        out = value.signal->put_value(number, value.raw);
        if (!is_number(out)) out = put(number, "null");
    }
    out = put(out, R"(},"labels":{)");
    for (const SignalValue& value : decoded.values) {
        const std::string_view label = value.label();
        if (label.empty()) continue;
        begin_member(out[-1] == '{');
        out = put_json_text(put_json_key(out, *value.signal), label);
    }
    output.commit(put(out, "}"));
}

void write_csv_rows(Output& output, std::string_view time, const Decoded& decoded) {
    for (const SignalValue& value : decoded.values) {
        char* out = put(put(output.reserve(room), time), ",");
        out = put(put(out, decoded.message->name), ",");
        char* const number = put(put(out, value.signal->name), ",");
        out = value.signal->put_value(number, value.raw);
        if (!is_number(out) && *number == '-') out = put(number, "'-inf");
        out = put_csv_text(put(out, ","), value.signal->unit);
        out = put_csv_text(put(out, ","), value.label());
        output.commit(put(out, "\n"));
    }
}

}  // namespace canfdcom
