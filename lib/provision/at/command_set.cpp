#include "provision/at/command_set.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "settings/toml/toml_file.hpp"

namespace canfdcom::at {
namespace {

constexpr std::int64_t known_format = 1;

constexpr std::array<std::string_view, 5> entry_parts = {"n", "n1", "extended", "first", "last"};

std::string text_in(const toml::node& node) {
    const auto* text = node.as_string();
    if (text == nullptr) throw UsageError("write the text in quotes");
    return std::string(trim(text->get()));
}

/// A command that is sent as it is.
std::string plain_command(const std::string& text) {
    check_sendable(text);
    if (text.find_first_of("{}") != std::string::npos)
        throw UsageError(fmt::format("{} cannot have a placeholder here", cite(text)));
    return text;
}

std::string spelling_in(const toml::node& node) {
    if (const auto* integer = node.as_integer()) {
        if (integer->flags() == toml::value_flags::none) return std::to_string(integer->get());
    }
    std::string spelling = text_in(node);
    if (!spelling.empty()) check_sendable(spelling);
    return spelling;
}

class SetReader {
public:
    SetReader(const std::string& name, Problems& problems) : file_(name, problems), set_{name} {}

    CommandSet read(ByteView content) {
        const std::optional<toml::table> table = file_.parse(content);
        if (!table || !has_known_format(*table)) return set_;
        const Entry top{*this,
                        *table,
                        {"format", "escape", "eol", "value-only", "start", "save", "finish",
                         "restart", "words", "setting", "list"}};
        top.with("escape", [&](const toml::node& node) {
            set_.escape = static_cast<Escape>(parse_choice(text_in(node), escape_names));
        });
        top.with("eol", [&](const toml::node& node) {
            set_.line_end = static_cast<LineEnd>(parse_choice(text_in(node), line_end_names));
        });
        top.with("value-only", [&](const toml::node& node) {
            if (!node.is_boolean()) throw UsageError("write true or false, without quotes");
            set_.value_only = node.as_boolean()->get();
        });
        set_.start = top.commands("start");
        set_.save = top.commands("save");
        set_.finish = top.commands("finish");
        set_.restart = top.commands("restart");
        top.with("words", [&](const toml::node& node) { read_words(node); });
        top.each("setting", [&](const toml::table& entry) { read_setting(entry); });
        top.each("list", [&](const toml::table& entry) { read_list(entry); });
        return set_;
    }

private:
    /// A table with known fields, each of which may be left out.
    class Entry {
    public:
        Entry(SetReader& reader, const toml::table& table,
              const std::vector<std::string_view>& fields)
            : file_(reader.file_), table_(table) {
            for (const auto& [name, node] : table) {
                if (!std::ranges::contains(fields, name.str()))
                    file_.refuse(node, name.str(), describe_unknown("key", name.str(), fields));
            }
        }

        template <typename Read>
        void with(std::string_view field, const Read& read) const {
            if (const toml::node* node = table_.get(field))
                file_.at(*node, field, [&](const Origin&) { read(*node); });
        }

        /// Calls `read` unless the text is missing or empty.
        template <typename Read>
        void with_text(std::string_view field, const Read& read) const {
            with(field, [&](const toml::node& node) {
                if (const std::string text = text_in(node); !text.empty()) read(text);
            });
        }

        template <typename Read>
        void each(std::string_view field, const Read& read) const {
            with(field, [&](const toml::node& node) {
                if (!node.is_array_of_tables())
                    throw UsageError(fmt::format("start each entry with [[{}]]", field));
                for (const toml::node& entry : *node.as_array())
                    file_.at(entry, field, [&](const Origin&) { read(*entry.as_table()); });
            });
        }

        /// One command or a list of them, without the empty ones.
        std::vector<std::string> commands(std::string_view field) const {
            std::vector<std::string> found;
            const auto add = [&](const toml::node& node) {
                if (const std::string text = text_in(node); !text.empty())
                    found.push_back(plain_command(text));
            };
            with(field, [&](const toml::node& node) {
                if (!node.is_array()) return add(node);
                for (const toml::node& item : *node.as_array())
                    file_.at(item, field, [&](const Origin&) { add(item); });
            });
            return found;
        }

        Origin origin_of(std::string_view field) const {
            const toml::node* node = table_.get(field);
            return file_.origin_of(node != nullptr ? *node : table_, field);
        }

    private:
        TomlFile& file_;
        const toml::table& table_;
    };

    bool has_known_format(const toml::table& table) {
        const toml::node* format = table.get("format");
        if (format != nullptr && format->value_exact<std::int64_t>() == known_format) return true;
        file_.refuse(format != nullptr ? *format : table, "format",
                     format != nullptr
                         ? fmt::format("this version reads only format = {}", known_format)
                         : fmt::format("a command set starts with format = {}", known_format));
        return false;
    }

    void read_words(const toml::node& node) {
        if (!node.is_table()) throw UsageError("write a section, [words]");
        for (const auto& item : *node.as_table()) {
            file_.at(item.second, item.first.str(),
                     [&](const Origin&) { read_words_of(item.first.str(), item.second); });
        }
    }

    void read_words_of(std::string_view name, const toml::node& node) {
        const std::vector<std::string_view> names = names_of_single_values();
        if (!std::ranges::contains(names, name))
            throw UsageError(describe_unknown("key", name, names));
        if (!node.is_table())
            throw UsageError(R"(write a table, as in { false = "OFF", true = "ON" })");
        for (const auto& item : *node.as_table()) {
            file_.at(item.second, name, [&](const Origin&) {
                if (item.second.is_table())
                    throw UsageError(R"(write a value with a dot in quotes, as in "0.5M" = "3")");
                add_word(name, {parse_value(*find_key(name), item.first.str()),
                                spelling_in(item.second)});
            });
        }
    }

    void add_word(std::string_view key, const Word& word) {
        if (word.spelling.empty()) return;
        std::vector<Word>& words = words_[std::string(key)];
        if (std::ranges::contains(words, word.value, &Word::value))
            throw UsageError(fmt::format("{} has two words; keep one", word.value.text));
        // The CANFDCOM has fixed13 and fixed69 as one mode. Elsewhere, a read-back would be wrong.
        const auto is_fixed = [](const Word& one) { return one.value.text.starts_with("fixed"); };
        for (const Word& other : words) {
            if (!are_alike(other.spelling, word.spelling) || (is_fixed(word) && is_fixed(other)))
                continue;
            throw UsageError(fmt::format("{} and {} have the same word, {}", other.value.text,
                                         word.value.text, cite(word.spelling)));
        }
        words.push_back(word);
    }

    void read_setting(const toml::table& table) {
        const Entry entry{*this, table, {"set", "get", "reply"}};
        std::optional<Setting> setting;
        entry.with_text("set", [&](const std::string& text) {
            setting = Setting{entry.origin_of("set"), Pattern(text, words_)};
        });
        if (!setting) return;
        if (setting->set.placeholders().empty()) {
            set_.doubts.push_back({setting->origin,
                                   "this command has no placeholder, so it is never sent; commands "
                                   "that are always sent belong in start"});
        }
        std::optional<Pattern> reply;
        entry.with_text("reply", [&](const std::string& text) {
            reply.emplace(text, words_).require_readable();
        });
        entry.with_text("get", [&](const std::string& text) {
            if (!reply) setting->set.require_readable();
            setting->query = {plain_command(text), reply.value_or(setting->set)};
        });
        set_.settings.push_back(*setting);
    }

    void read_list(const toml::table& table) {
        const Entry entry{*this, table, {"key", "clear", "add"}};
        constexpr std::array<std::string_view, 2> lists = {"allow", "block"};
        std::string key;
        entry.with("key", [&](const toml::node& node) {
            key = lists[parse_choice(text_in(node), lists)];
        });
        if (!table.contains("key")) throw UsageError(R"(name the list, as in key = "allow")");
        const std::vector<std::string> clear = entry.commands("clear");
        entry.with_text("add", [&](const std::string& text) {
            const Pattern add(text, words_, entry_parts);
            for (const Placeholder& placeholder : add.placeholders()) {
                if (std::ranges::contains(entry_parts, placeholder.name)) continue;
                throw UsageError(fmt::format("{} is not part of an entry; use {}",
                                             placeholder.source,
                                             list_of({entry_parts.begin(), entry_parts.end()})));
            }
            if (add.find("first") == nullptr)
                throw UsageError("the command has no placeholder for the ID; add {first}");
            if (clear.empty())
                throw UsageError("give clear too, or old entries would stay in the list");
            if (std::ranges::contains(set_.lists, key, &List::key))
                throw UsageError(fmt::format("{} has two lists; keep one", key));
            set_.lists.push_back({entry.origin_of("add"), key, clear, add});
        });
    }

    TomlFile file_;
    CommandSet set_;
    Words words_;
};

}  // namespace

const Setting* CommandSet::reader_of(std::string_view key) const {
    const auto found =
        std::ranges::find_if(settings, [&](const Setting& setting) { return setting.reads(key); });
    return found != settings.end() ? &*found : nullptr;
}

const Setting* CommandSet::first_readable() const {
    const auto found = std::ranges::find_if(
        settings, [](const Setting& setting) { return setting.query.has_value(); });
    return found != settings.end() ? &*found : nullptr;
}

Options CommandSet::session_options(const Device* device) const {
    const bool has_way_in = escape == Escape::none && !start.empty() && always_listens(device);
    return {.escape = escape,
            .line_end = line_end,
            .finish = finish,
            .way_in = has_way_in ? start.front() : "",
            .value_only = value_only};
}

bool always_listens(const Device* device) {
    return device != nullptr && !device->command_set.empty() &&
           device->way_into_configuration.empty();
}

CommandSet read_command_set(const std::string& name, ByteView content, Problems& problems) {
    return SetReader(name, problems).read(content);
}

}  // namespace canfdcom::at
