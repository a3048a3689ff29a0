// Writes a layout as the file that would hold it.

#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/layout/layout.hpp"

namespace canfdcom::layout {
namespace {

using Items = std::vector<std::string>;

std::string joined(const Items& items) {
    std::string text;
    for (const std::string& item : items) text += (text.empty() ? "" : ", ") + item;
    return text;
}

std::string table_of(const Items& keys) {
    return "{ " + joined(keys) + " }";
}

std::string list_of_lines(std::string_view key, const Items& items) {
    if (items.empty()) return {};
    std::string text = fmt::format("{} = [\n", key);
    for (const std::string& item : items) text += fmt::format("  {},\n", item);
    return text + "]\n";
}

std::string quoted(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') result += '\\';
        result += is_printable(c) || is_beyond_ascii(c) ? std::string{c}
                                                        : fmt::format("\\u{:04X}", int{c});
    }
    return result + '"';
}

std::string spell(Bits bits, std::size_t size) {
    if (bits == Bits::all_of(size)) return "\"all\"";
    return bits.width() == 1 ? std::to_string(bits.low)
                             : fmt::format("\"{}-{}\"", bits.high, bits.low);
}

std::string spell(PartRange range) {
    return fmt::format("[{}, {}]", range.first + 1, range.last + 1);
}

std::string spell(const BitField& field, std::size_t size) {
    std::string bits = spell(field.bits, size);
    if (field.meaning == Meaning::fixed)
        return fmt::format("{{ bits = {}, value = {} }}", bits, field.no);
    if (!is_flag(field.meaning) || (field.bits.width() == 1 && field.no == 0)) return bits;
    return fmt::format("{{ bits = {}, no = {}, yes = {} }}", bits, field.no, field.yes);
}

/// The value of the key for `meaning`, which is an empty list if the number has no such field.
std::string value_of(const Number& number, Meaning meaning) {
    Items values;
    for (const BitField& field : number.fields) {
        if (field.meaning == meaning) values.push_back(spell(field, number.size));
    }
    return values.size() == 1 ? values[0] : "[" + joined(values) + "]";
}

/// The keys in which `number` differs from `base`.
Items keys_of(const Number& number, const Number& base) {
    Items keys;
    if (number.size != base.size) keys.push_back(fmt::format("size = {}", number.size));
    if (number.is_little != base.is_little)
        keys.push_back(fmt::format("order = \"{}\"", number.is_little ? "little" : "big"));
    for (std::size_t i = 0; i < meaning_names.size(); ++i) {
        const std::string value = value_of(number, static_cast<Meaning>(i));
        if (value != value_of(base, static_cast<Meaning>(i)))
            keys.push_back(fmt::format("{} = {}", meaning_names[i], value));
    }
    return keys;
}

Items keys_of_number(const Part& part) {
    Items keys = keys_of(part.number, {.size = 0});
    if (part.unit != Duration{}) {
        keys.push_back(
            fmt::format("unit = \"{}\"", part.unit == 1s ? "s" : (part.unit == 1ms ? "ms" : "us")));
    }
    if (part.counts) keys.push_back("counts = " + spell(*part.counts));
    if (part.if_extended && *part.if_extended != part.number)
        keys.push_back("if-extended = " + table_of(keys_of(*part.if_extended, part.number)));
    return keys;
}

Items keys_of(const Part& part) {
    switch (part.kind) {
        case Part::Kind::constant: return {"constant = " + quoted(to_hex(part.constant))};
        case Part::Kind::ignore: return {fmt::format("ignore = {}", part.size)};
        case Part::Kind::number: return keys_of_number(part);
        case Part::Kind::check:
            return {"check = " + quoted(name_of(part.check)), "covers = " + spell(part.covers)};
        case Part::Kind::data: break;
    }
    if (!part.is_exact_data()) return {fmt::format("data = {}", part.size)};
    if (part.has_remote_filler) return {"data = \"exact\"", "remote-filler = true"};
    return {"data = \"exact\""};
}

std::string spell(const Skip& skip) {
    Items keys = {"starts = " + quoted(to_hex(skip.starts)), fmt::format("size = {}", skip.size)};
    if (!skip.ends.empty()) keys.push_back("ends = " + quoted(to_hex(skip.ends)));
    return table_of(keys);
}

std::string spell(const LinePattern& pattern) {
    Items keys = {"pattern = " + quoted(pattern.text())};
    const auto add = [&](std::string_view key, std::optional<bool> value) {
        if (value) keys.push_back(fmt::format("{} = {}", key, *value));
    };
    add("extended", pattern.type().extended);
    add("remote", pattern.type().remote);
    add("fd", pattern.type().fd);
    add("brs", pattern.type().brs);
    return keys.size() == 1 ? quoted(pattern.text()) : table_of(keys);
}

std::string spell(const Format& format) {
    Items record;
    Items lines;
    Items skip;
    for (const Part& part : format.record) record.push_back(table_of(keys_of(part)));
    for (const LinePattern& pattern : format.lines) lines.push_back(spell(pattern));
    for (const Skip& message : format.skip) skip.push_back(spell(message));
    for (const LinePattern& pattern : format.skipped_lines) skip.push_back(spell(pattern));
    std::string text = list_of_lines("record", record) + list_of_lines("lines", lines);
    if (const std::optional<Escape>& escape = format.escape) {
        text += fmt::format("escape = {{ byte = \"{:02X}\", before = \"{}\", covers = {} }}\n",
                            escape->byte, to_hex(escape->before), spell(escape->covers));
    }
    return text + list_of_lines("skip", skip);
}

}  // namespace

std::string to_toml(const Layout& layout) {
    std::string text = "format = 1\n";
    if (layout.is_receive_only) text += "receive-only = true\n";
    if (layout.extended) text += fmt::format("extended = {}\n", *layout.extended);
    if (layout.line_end != "\r\n")
        text += fmt::format("eol = \"{}\"\n", layout.line_end == "\n" ? "lf" : "cr");
    text += spell(layout.from_can);
    if (layout.to_can) text += "\n[to-can]\n" + spell(*layout.to_can);
    return text;
}

}  // namespace canfdcom::layout
