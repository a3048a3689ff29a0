#include "settings/layout/layout_file.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/layout/layout_mode.hpp"
#include "io/file.hpp"
#include "settings/layout/layout_values.hpp"
#include "settings/profile.hpp"
#include "settings/toml/toml_file.hpp"

namespace canfdcom::layout {
namespace {

constexpr std::uint64_t current_format = 1;
constexpr std::size_t longest_skipped = 1024;

constexpr std::array<std::string_view, 2> order_names = {"big", "little"};
constexpr std::array<std::string_view, 3> unit_names = {"s", "ms", "us"};
constexpr std::array<Duration, 3> units = {1s, 1ms, 1us};
constexpr std::array<std::string_view, 3> line_end_names = {"crlf", "lf", "cr"};
constexpr std::array<std::string_view, 3> line_ends = {"\r\n", "\n", "\r"};

/// In the order of Part::Kind.
constexpr std::array<std::string_view, 5> part_keys = {"constant", "ignore", "size", "data",
                                                       "check"};

Keys with_fields(Keys keys) {
    keys.append_range(meaning_names);
    return keys;
}

class Reader {
public:
    Reader(const std::string& name, Problems& problems)
        : file_(name, problems), problems_(problems), earlier_problems_(problems.size()) {}

    std::optional<Layout> read(ByteView content) {
        const std::optional<toml::table> root = file_.parse(content);
        if (!root || !has_known_format(*root)) return std::nullopt;
        refuse_unknown_keys(*root, {"format", "record", "lines", "escape", "skip", "extended",
                                    "eol", "receive-only", "to-can"});
        with(*root, "extended",
             [&](const toml::node& node) { layout_.extended = switch_in(node); });
        with(*root, "receive-only",
             [&](const toml::node& node) { layout_.is_receive_only = switch_in(node); });
        with(*root, "eol", [&](const toml::node& node) {
            layout_.line_end = line_ends[choice_in(node, line_end_names)];
        });
        layout_.from_can = read_format(*root);
        with(*root, "to-can", [&](const toml::node& node) {
            if (!node.is_table()) throw UsageError("write it as a section: [to-can]");
            refuse_unknown_keys(*node.as_table(), {"record", "lines", "escape", "skip"});
            layout_.to_can = read_format(*node.as_table());
        });
        if (problems_.size() > earlier_problems_) return std::nullopt;
        return std::move(layout_);
    }

private:
    /// Hands the value of `key` to `take`, if there is one.
    template <typename Take>
    void with(const toml::table& table, std::string_view key, const Take& take) {
        if (const toml::node* const node = table.get(key))
            file_.at(*node, key, [&](const Origin&) { take(*node); });
    }

    /// Hands each item of the list `key` to `take`. A message calls one `noun` and its number.
    template <typename Take>
    void with_each(const toml::table& table, std::string_view key, std::string_view noun,
                   const Take& take) {
        with(table, key, [&](const toml::node& node) {
            const toml::array* const list = node.as_array();
            if (list == nullptr) throw UsageError("give a list in square brackets");
            if (list->size() > most_parts)
                throw UsageError(fmt::format("the list has at most {} items", most_parts));
            if (list->empty() && key != "skip") throw UsageError("the list is empty");
            for (std::size_t i = 0; i < list->size(); ++i) {
                file_.at((*list)[i], fmt::format("{} {}", noun, i + 1),
                         [&](const Origin&) { take((*list)[i], i); });
            }
        });
    }

    void refuse_unknown_keys(const toml::table& table, const Keys& known) {
        for (const auto& [key, value] : table) {
            if (!std::ranges::contains(known, key.str()))
                file_.refuse(value, key.str(), describe_unknown("key", key.str(), known));
        }
    }

    bool has_known_format(const toml::table& root) {
        const toml::node* const format = root.get("format");
        if (format == nullptr) {
            file_.refuse(root, "format", "the key is missing; a layout starts with format = 1");
        } else if (format->value_exact<std::int64_t>() != current_format) {
            file_.refuse(*format, "format", "this version of canfdcom reads only format = 1");
            return false;
        }
        return true;
    }

    Format read_format(const toml::table& table) {
        Format format;
        const bool has_lines = table.contains("lines");
        if (table.contains("record") == has_lines) {
            file_.refuse(has_lines ? *table.get("lines") : table, {},
                         "give either record, for binary records, or lines, for text");
        } else if (has_lines) {
            read_lines(table, format);
        } else {
            read_records(table, format);
        }
        return format;
    }

    void read_lines(const toml::table& table, Format& format) {
        with_each(table, "lines", "pattern", [&](const toml::node& node, std::size_t) {
            format.lines.push_back(pattern_in(node));
        });
        with_each(table, "skip", "skip", [&](const toml::node& node, std::size_t) {
            format.skipped_lines.push_back(LinePattern::without_frame(text_in(node)));
        });
        with(table, "escape",
             [](const toml::node&) { throw UsageError("only a record has escapes, not lines"); });
    }

    LinePattern pattern_in(const toml::node& node) const {
        FrameType type;
        const toml::node* text = &node;
        if (!node.is_string()) {
            const toml::table& table =
                table_in(node, Keys{"pattern", "extended", "remote", "fd", "brs"},
                         R"({ pattern = "{id} {data}", extended = true })");
            text = &required(table, "pattern");
            const auto flag = [&](std::string_view key) {
                return table.contains(key) ? std::optional{switch_in(*table.get(key))}
                                           : std::nullopt;
            };
            type = {flag("extended"), flag("remote"), flag("fd"), flag("brs")};
        }
        if (!type.extended) type.extended = layout_.extended;
        // Two lines that ran together must not pass for one frame of CAN FD.
        if (!type.fd) type.fd = type.brs.value_or(false);
        return LinePattern(text_in(*text), type);
    }

    void read_records(const toml::table& table, Format& format) {
        const std::size_t earlier = problems_.size();
        with_each(table, "record", "part", [&](const toml::node& node, std::size_t index) {
            format.record.push_back(part_in(node, index));
        });
        with(table, "escape", [&](const toml::node& node) {
            format.escape = escape_in(node, std::max<std::size_t>(format.record.size(), 1));
        });
        const bool is_readable = problems_.size() == earlier;
        with_each(table, "skip", "skip", [&](const toml::node& node, std::size_t) {
            format.skip.push_back(skip_in(node));
        });
        if (!is_readable) return;

        const toml::array& parts = *table.get("record")->as_array();
        for (RecordFault& fault : faults_of(format)) {
            if (fault.part) {
                file_.refuse(parts[*fault.part], fmt::format("part {}", *fault.part + 1),
                             std::move(fault.reason));
            } else {
                file_.refuse(parts, "record", std::move(fault.reason));
            }
        }
    }

    Part part_in(const toml::node& node, std::size_t index) {
        const toml::table& table =
            table_in(node,
                     with_fields({"constant", "ignore", "size", "data", "check", "order", "unit",
                                  "counts", "if-extended", "remote-filler", "covers"}),
                     R"({ constant = "AA" })");
        const auto is_given = [&](std::string_view key) { return table.contains(key); };
        if (std::ranges::count_if(part_keys, is_given) != 1)
            throw UsageError("a part has exactly one of constant, ignore, size, data and check");
        const auto* const key = &*std::ranges::find_if(part_keys, is_given);
        Part part{static_cast<Part::Kind>(key - part_keys.data())};
        const std::array<Keys, 5> allowed = {
            Keys{"constant"}, Keys{"ignore"},
            with_fields({"size", "order", "unit", "counts", "if-extended"}),
            Keys{"data", "remote-filler"}, Keys{"check", "covers"}};
        for (const auto& [other, value] : table) {
            if (!std::ranges::contains(allowed[key - part_keys.data()], other.str()))
                throw UsageError(fmt::format("a part with {} cannot have {}", *key, other.str()));
        }
        with(table, "constant", [&](const toml::node& value) { part.constant = bytes_in(value); });
        with(table, "ignore", [&](const toml::node& value) {
            part.size = static_cast<std::size_t>(integer_in(value, 1, longest_record));
        });
        if (part.kind == Part::Kind::number) read_number_part(table, part);
        if (part.kind == Part::Kind::data) read_data(table, part);
        if (part.kind == Part::Kind::check) read_check(table, index, part);
        return part;
    }

    void read_number_part(const toml::table& table, Part& part) {
        part.number = number_in(table);
        with(table, "unit",
             [&](const toml::node& node) { part.unit = units[choice_in(node, unit_names)]; });
        with(table, "counts", [&](const toml::node& node) { part.counts = range_in(node); });
        with(table, "if-extended", [&](const toml::node& node) {
            const toml::table& own = table_in(node, with_fields({"size", "order"}), "{ size = 4 }");
            part.if_extended = number_in(own, &table);
        });
    }

    /// A key that `table` lacks is taken from `base`, whose faults have been reported.
    Number number_in(const toml::table& table, const toml::table* base = nullptr) {
        Number number;
        const auto with_key = [&](std::string_view key, const auto& take) {
            if (base == nullptr || table.contains(key)) return with(table, key, take);
            const std::size_t earlier = problems_.size();
            with(*base, key, take);
            problems_.resize(earlier);
        };
        with_key("size", [&](const toml::node& node) {
            number.size = static_cast<std::size_t>(integer_in(node, 1, largest_number));
        });
        with_key("order", [&](const toml::node& node) {
            number.is_little = choice_in(node, order_names) == 1;
        });
        for (std::size_t i = 0; i < meaning_names.size(); ++i) {
            with_key(meaning_names[i], [&](const toml::node& node) {
                for (const BitField& field : fields_in(node, static_cast<Meaning>(i), number.size))
                    number.fields.push_back(field);
            });
        }
        return number;
    }

    void read_data(const toml::table& table, Part& part) {
        with(table, "data", [&](const toml::node& node) {
            if (node.value_exact<std::string>() == "exact") return;
            if (!node.is_integer()) throw UsageError(R"(give "exact", or a number of bytes)");
            part.size = static_cast<std::size_t>(integer_in(node, 1, max_fd_length));
        });
        with(table, "remote-filler", [&](const toml::node& node) {
            part.has_remote_filler = switch_in(node) && part.is_exact_data();
        });
    }

    void read_check(const toml::table& table, std::size_t index, Part& part) {
        if (index == 0 && !table.contains("covers"))
            throw UsageError("no part comes before this check, so it needs covers");
        part.covers = {0, index - 1};
        with(table, "check", [&](const toml::node& node) {
            part.check = static_cast<Check>(choice_in(node, check_names));
        });
        with(table, "covers", [&](const toml::node& node) { part.covers = range_in(node); });
    }

    static Escape escape_in(const toml::node& node, std::size_t parts) {
        const toml::table& table =
            table_in(node, Keys{"byte", "before", "covers"},
                     R"({ byte = "A5", before = "AA A5", covers = [2, 8] })");
        const Bytes byte = bytes_in(required(table, "byte"));
        if (byte.size() != 1) throw UsageError("the escape is one byte");
        Escape escape{byte[0], bytes_in(required(table, "before")), {0, parts - 1}};
        if (table.contains("covers")) escape.covers = range_in(*table.get("covers"));
        if (!std::ranges::contains(escape.before, escape.byte)) {
            throw UsageError(fmt::format(
                "before must have {:02X} too, or that byte could not be told from an escape",
                escape.byte));
        }
        return escape;
    }

    static Skip skip_in(const toml::node& node) {
        const toml::table& table =
            table_in(node, Keys{"starts", "size", "ends"}, R"({ starts = "5A FF", size = 17 })");
        Skip skip{bytes_in(required(table, "starts"))};
        if (table.contains("ends")) skip.ends = bytes_in(*table.get("ends"));
        const std::size_t least = skip.starts.size() + skip.ends.size();
        skip.size =
            table.contains("size")
                ? static_cast<std::size_t>(integer_in(*table.get("size"), least, longest_skipped))
                : least;
        return skip;
    }

    TomlFile file_;
    Problems& problems_;
    std::size_t earlier_problems_;
    Layout layout_;
};

}  // namespace

std::optional<Layout> read_layout(const std::string& name, ByteView content, Problems& problems) {
    return Reader(name, problems).read(content);
}

bool is_layout_file(ByteView content) {
    Problems unused;
    const std::optional<toml::table> root = TomlFile({}, unused).parse(content);
    return root && (root->contains("record") || root->contains("lines"));
}

void load_layout(Settings& settings, const std::string& profile_path, Problems& faults) {
    if (!settings.is_given("layout")) return;
    const Origin origin = settings.origin_of("layout");
    if (settings.origin_of("mode").source > origin.source) return;
    if (settings.origin_of("mode").source == origin.source) {
        faults.push_back({origin, "a layout takes the place of a mode; keep only one of them"});
        return;
    }
    const std::string path = origin.source == Origin::Source::profile
                                 ? path_beside(profile_path, settings.layout)
                                 : settings.layout;
    const std::optional<Layout> layout =
        read_layout(path, read_file(path, largest_profile), faults);
    if (!layout) return;
    settings.described_mode = std::make_shared<const Mode>(mode_of(escape_controls(path), *layout));
    settings.mode = settings.described_mode.get();
    settings.origins["mode"] = origin;
}

}  // namespace canfdcom::layout
