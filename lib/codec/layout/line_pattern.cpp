// Parses patterns, and writes lines by them. line_match.cpp reads lines.

#include "codec/layout/line_pattern.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom::layout {
namespace {

using Kind = LineStep::Kind;
using Form = LineStep::Form;

struct Placeholder {
    std::string_view spelling;
    Kind kind;
    Form form = Form::usual;
    Byte digits = 0;
};

constexpr std::array<Placeholder, 20> placeholders = {{
    {"id", Kind::id},
    {"id:dec", Kind::id, Form::decimal},
    {"id:3|8", Kind::id, Form::sized},
    {"length", Kind::length},
    {"length:1", Kind::length, Form::digits, 1},
    {"dlc", Kind::dlc},
    {"data", Kind::data},
    {"data:2", Kind::data, Form::digits, 2},
    {"data:joined", Kind::data, Form::joined},
    {"data:dec", Kind::data, Form::decimal},
    {"time", Kind::time},
    {"time:ms", Kind::time, Form::milliseconds},
    {"time:us", Kind::time, Form::microseconds},
    {"time:clock", Kind::time, Form::clock},
    {"time:hhmmss", Kind::time, Form::packed},
    {"date", Kind::date},
    {"direction", Kind::direction},
    {"bus", Kind::bus},
    {"*", Kind::word},
    {"text", Kind::text},
}};

constexpr std::array<Placeholder, 4> flags = {{
    {"extended", Kind::extended},
    {"remote", Kind::remote},
    {"fd", Kind::fd},
    {"brs", Kind::brs},
}};

LineStep parse_flag(const Placeholder& flag, std::string_view words) {
    const std::vector<std::string_view> both = split(words, '|');
    if (both.size() != 2 || both[0] == both[1]) {
        throw UsageError(fmt::format(
            "{{{0}}} needs the words for no and for yes, as in {{{0}:0|1}}", flag.spelling));
    }
    return {.kind = flag.kind, .text = std::string(both[0]), .yes = std::string(both[1])};
}

LineStep parse_placeholder(std::string_view inside) {
    const auto known = std::ranges::find(placeholders, inside, &Placeholder::spelling);
    if (known != placeholders.end()) return {known->kind, known->form, known->digits};

    const std::string_view name = inside.substr(0, inside.find(':'));
    const std::string_view form = inside.substr(std::min(inside.size(), name.size() + 1));
    const auto flag = std::ranges::find(flags, name, &Placeholder::spelling);
    if (flag != flags.end()) return parse_flag(*flag, form);
    if (name == "id" && form.size() == 1 && form[0] >= '1' && form[0] <= '8')
        return {Kind::id, Form::digits, static_cast<Byte>(form[0] - '0')};

    std::vector<std::string> forms;
    std::vector<std::string> names;
    for (const Placeholder& placeholder : placeholders) {
        const std::string shown = fmt::format("{{{}}}", placeholder.spelling);
        if (placeholder.spelling.substr(0, placeholder.spelling.find(':')) == name)
            forms.push_back(shown);
        if (placeholder.form == Form::usual) names.push_back(shown);
    }
    if (name == "id") forms.emplace_back("{id:1} to {id:8}");
    throw UsageError(fmt::format("unknown placeholder {}; use {}",
                                 cite(fmt::format("{{{}}}", inside)),
                                 list_of(forms.empty() ? names : forms)));
}

char* put(char* out, std::string_view text) {
    return std::ranges::copy(text, out).out;
}

char* put_number(char* out, std::uint64_t value, unsigned base, std::size_t least_digits = 1) {
    std::array<char, 20> digits{};
    std::size_t count = 0;
    for (; value > 0 || count < least_digits; value /= base)
        digits[count++] = hex_digits[static_cast<std::size_t>(value % base)];
    return std::reverse_copy(digits.data(), digits.data() + count, out);
}

char* put_id(char* out, const LineStep& step, const Frame& frame) {
    if (step.form == Form::decimal) return put_number(out, frame.id, 10);
    const std::size_t usual_digits = frame.extended ? 8 : 3;
    return put_number(out, frame.id, 16, step.form == Form::digits ? step.digits : usual_digits);
}

char* put_data(char* out, Form form, char separator, ByteView data) {
    if (form == Form::joined) return put_hex(out, data);
    for (std::size_t i = 0; i < data.size(); ++i) {
        if (i > 0) *out++ = separator;
        out = form == Form::decimal ? put_number(out, data[i], 10) : put_hex(out, data[i]);
    }
    return out;
}

char* put_time(char* out, Form form, Duration time) {
    if (form == Form::milliseconds) return put_number(out, time / 1ms, 10);
    if (form == Form::microseconds) return put_number(out, time / 1us, 10);
    if (form == Form::usual)
        return put_number(put(put_number(out, time / 1s, 10), "."), time % 1s / 1us, 10, 6);
    const bool is_clock = form == Form::clock;
    out = put(put_number(out, time % 24h / 1h, 10, 2), is_clock ? ":" : "");
    out = put(put_number(out, time % 1h / 1min, 10, 2), is_clock ? ":" : "");
    out = put(put_number(out, time % 1min / 1s, 10, 2), is_clock ? "." : "");
    return put_number(out, time % 1s / 1ms, 10, 3);
}

/// In a line whose fields are apart by commas, so are the data bytes.
char separator_after(const LineStep& step) {
    const bool is_separator = step.kind == Kind::literal && (step.text == "," || step.text == ";");
    return is_separator ? step.text[0] : ' ';
}

}  // namespace

LinePattern::LinePattern(std::string_view text, const FrameType& type) : type_(type) {
    parse(text);
    if (!has(Kind::id)) throw UsageError("the pattern has no {id}");
    if (has(Kind::length) && has(Kind::dlc))
        throw UsageError("the pattern has both {length} and {dlc}; keep one");
}

LinePattern LinePattern::without_frame(std::string_view text) {
    LinePattern pattern;
    pattern.parse(text);
    return pattern;
}

void LinePattern::parse(std::string_view text) {
    if (text.size() > longest_pattern)
        throw UsageError(fmt::format("a pattern has at most {} characters", longest_pattern));
    if (text.find_first_of("\r\n") != std::string_view::npos)
        throw UsageError("a pattern is for one line, and cannot hold a line end");
    text_ = text;
    for (text = trim(text); !text.empty();) {
        if (is_blank(text[0])) {
            add({Kind::space});
            text = trim_left(text);
        } else if (text.starts_with("{{") || text.starts_with("}}")) {
            add({.text = {text[0]}});
            text.remove_prefix(2);
        } else if (text[0] == '{') {
            const std::size_t end = text.find('}');
            if (end == std::string_view::npos)
                throw UsageError("a { has no }; write {{ for the character itself");
            add(parse_placeholder(text.substr(1, end - 1)));
            text.remove_prefix(end + 1);
        } else {
            add({.text = {text[0]}});
            text.remove_prefix(1);
        }
    }
    if (steps_.empty()) throw UsageError("the pattern is empty");
}

void LinePattern::add(LineStep step) {
    if (step.kind == Kind::literal && !steps_.empty() && steps_.back().kind == Kind::literal) {
        steps_.back().text += step.text;
        return;
    }
    if (has(step.kind) && step.kind >= Kind::id && step.kind <= Kind::bus) {
        const auto has_kind = [&](const Placeholder& known) { return known.kind == step.kind; };
        const auto flag = std::ranges::find_if(flags, has_kind);
        const std::string_view name = flag != flags.end()
                                          ? flag->spelling
                                          : std::ranges::find_if(placeholders, has_kind)->spelling;
        throw UsageError(fmt::format("the pattern has {{{}}} twice", name));
    }
    if (steps_.size() == most_steps)
        throw UsageError(fmt::format("a pattern has at most {} parts", most_steps));
    kinds_ |= 1U << std::to_underlying(step.kind);
    steps_.push_back(std::move(step));
}

char* LinePattern::write(const LineValues& values, char* out) const {
    const Frame& frame = values.frame;
    char* const start = out;
    char separator = ' ';
    for (const LineStep& step : steps_) {
        switch (step.kind) {
            case Kind::literal: out = put(out, step.text); break;
            case Kind::space: out = put(out, out == start || out[-1] == ' ' ? "" : " "); break;
            case Kind::id: out = put_id(out, step, frame); break;
            case Kind::length: out = put_number(out, frame.length, 10); break;
            case Kind::dlc: out = put_number(out, dlc_within(frame.length), 16); break;
            case Kind::data: out = put_data(out, step.form, separator, frame.payload()); break;
            case Kind::extended: out = put(out, frame.extended ? step.yes : step.text); break;
            case Kind::remote: out = put(out, frame.remote ? step.yes : step.text); break;
            case Kind::fd: out = put(out, frame.fd ? step.yes : step.text); break;
            case Kind::brs: out = put(out, frame.brs ? step.yes : step.text); break;
            case Kind::time:
                out = put_time(out, step.form, std::max(values.time.value_or(0s), Duration{}));
                break;
            case Kind::date: out = put(out, "1970-01-01"); break;
            case Kind::direction: *out++ = values.direction == Direction::sent ? 'T' : 'R'; break;
            case Kind::bus:
            case Kind::word: *out++ = '0'; break;
            case Kind::text: break;
        }
        separator = separator_after(step);
    }
    return out > start && out[-1] == ' ' ? out - 1 : out;
}

}  // namespace canfdcom::layout
