#include "device/profile.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "device/keys.hpp"
#include "text/candump_reader.hpp"
#include "text/encoding.hpp"

namespace canfdcom {
namespace {

/// toml++ recurses once for each part of a dotted key, and sets no limit on those.
constexpr std::ptrdiff_t most_dots_on_a_line = 200;

std::string list_text(const toml::node& node) {
    if (const auto* text = node.as_string()) return text->get();
    const auto* array = node.as_array();
    if (array == nullptr || !(array->empty() || array->is_homogeneous(toml::node_type::string))) {
        throw UsageError(R"(write the IDs in quotes, as in ["008", "022-066"])");
    }
    std::string text;
    for (const toml::node& entry : *array) {
        text += (&entry == &array->front() ? "" : ",") + entry.as_string()->get();
    }
    return text;
}

/// The value as its flag would give it.
std::string text_of(const toml::node& node, Key::Type type) {
    if (type == Key::Type::id_list) return list_text(node);
    if (type == Key::Type::boolean) {
        if (!node.is_boolean()) throw UsageError("write true or false, without quotes");
        return node.as_boolean()->get() ? "true" : "false";
    }
    if (const auto* text = node.as_string()) return text->get();
    if (type == Key::Type::word) throw UsageError("write a word in quotes");
    if (const auto* integer = node.as_integer()) {
        if (type == Key::Type::hex) return fmt::format("{:04X}", integer->get());
        return std::to_string(integer->get());
    }
    if (node.is_floating_point() && type == Key::Type::number) {
        return fmt::format("{}", node.as_floating_point()->get());
    }
    throw UsageError(type == Key::Type::hex ? "write a number such as 0x123" : "write a number");
}

std::string unknown(std::string_view what, std::string_view name,
                    const std::vector<std::string_view>& known) {
    const std::string_view meant = closest(name, known);
    if (!meant.empty()) return fmt::format("unknown {}; did you mean {}?", what, meant);
    return fmt::format("unknown {}; use {}", what, list_of({known.begin(), known.end()}));
}

/// An inline table of the [slave] section.
class Entry {
public:
    Entry(const toml::node& node, const std::vector<std::string_view>& fields)
        : table_(node.as_table()) {
        if (table_ == nullptr) throw UsageError(fmt::format("write {{ {} = ... }}", fields[0]));
        for (const auto& [name, value] : *table_) {
            if (std::ranges::count(fields, name.str()) > 0) continue;
            throw UsageError(fmt::format("{}: {}", name.str(), unknown("key", name.str(), fields)));
        }
    }

    /// With no `fallback`, the field is required.
    template <typename Parse>
    auto read(std::string_view field, Key::Type type, const Parse& parse,
              const char* fallback = nullptr) const {
        const toml::node* node = table_->get(field);
        if (node == nullptr && fallback == nullptr)
            throw UsageError(fmt::format("{} is missing", field));
        try {
            return parse(node != nullptr ? text_of(*node, type) : fallback);
        } catch (const UsageError& error) {
            throw UsageError(fmt::format("{}: {}", field, error.what()));
        }
    }

    std::uint32_t hex(std::string_view field, std::uint32_t most) const {
        return read(field, Key::Type::hex,
                    [&](const std::string& text) { return parse_hex_value(text, most); });
    }

    std::uint64_t number(std::string_view field, unsigned least, unsigned most,
                         const char* fallback = nullptr) const {
        const auto parse = [&](const std::string& text) {
            return parse_integer(text, least, most);
        };
        return read(field, Key::Type::number, parse, fallback);
    }

    bool is_set(std::string_view field) const {
        return read(
            field, Key::Type::boolean, [](const std::string& text) { return text == "true"; },
            "false");
    }

    std::uint16_t first_register() const {
        return static_cast<std::uint16_t>(hex("register", 0xFFFF));
    }

private:
    const toml::table* table_;
};

Frame parse_heartbeat_frame(const std::string& text) {
    const CandumpLine line = read_candump_line(text);
    if (line.kind != CandumpLine::Kind::frame || line.frame.fd) {
        throw UsageError(fmt::format("{} is not a classic frame such as \"701#05\"", cite(text)));
    }
    return line.frame;
}

SlaveSettings::Heartbeat read_heartbeat(const toml::node& node) {
    const Entry entry(node, {"frame", "interval"});
    return {entry.read("frame", Key::Type::word, parse_heartbeat_frame),
            std::chrono::milliseconds{entry.number("interval", 1, 65535)}};
}

SlaveSettings::SendEntry read_send_entry(const toml::node& node) {
    const Entry entry(node, {"register", "id", "extended", "remote", "length"});
    const bool extended = entry.is_set("extended");
    return {entry.first_register(),
            {.id = entry.hex("id", max_id(extended)),
             .extended = extended,
             .remote = entry.is_set("remote"),
             .length = static_cast<Byte>(entry.number("length", 0, max_classic_length, "8"))}};
}

SlaveSettings::ReceiveEntry read_receive_entry(const toml::node& node) {
    const Entry entry(node, {"register", "id"});
    return {entry.first_register(), entry.hex("id", max_extended_id)};
}

class ProfileReader {
public:
    ProfileReader(const std::string& name, Settings& settings, Problems& problems)
        : name_(name), settings_(settings), problems_(problems) {}

    void read(const std::string& text) {
        std::size_t number = 0;
        for (const std::string_view line : split(text, '\n')) {
            ++number;
            if (std::ranges::count(line, '.') <= most_dots_on_a_line) continue;
            problems_.push_back({origin_at(number), "too deeply nested for a profile"});
            return;
        }
        try {
            read_section("", toml::parse(text));
        } catch (const toml::parse_error& error) {
            problems_.push_back({origin_at(error.source().begin.line),
                                 fmt::format("not TOML: {}", error.description())});
        }
    }

private:
    Origin origin_at(std::size_t line, std::string_view key = {}) const {
        return {Origin::Source::profile,
                fmt::format("{}:{}{}{}", name_, line, key.empty() ? "" : ": ", key), line};
    }

    /// Runs `step`, and turns its UsageError into a problem at `node`.
    template <typename Step>
    void at(const toml::node& node, std::string_view key, const Step& step) {
        const Origin origin = origin_at(node.source().begin.line, key);
        try {
            step(origin);
        } catch (const UsageError& error) {
            problems_.push_back({origin, error.what()});
        }
    }

    void read_section(std::string_view section, const toml::table& table) {
        for (const auto& item : table) {
            const std::string_view name = item.first.str();
            const toml::node& node = item.second;
            at(node, name, [&](const Origin& origin) {
                if (section.empty() && node.is_table()) {
                    read_section(known_section(name), *node.as_table());
                } else {
                    read_value(known_key(section, name), node, origin);
                }
            });
        }
    }

    static std::string_view known_section(std::string_view name) {
        std::vector<std::string_view> sections;
        for (const Key& key : all_keys()) {
            if (!key.section.empty() && std::ranges::count(sections, key.section) == 0)
                sections.push_back(key.section);
        }
        if (std::ranges::count(sections, name) == 0)
            throw UsageError(unknown("section", name, sections));
        return name;
    }

    static const Key& known_key(std::string_view section, std::string_view name) {
        const Key* key = find_key(name);
        if (key != nullptr && key->section == section) return *key;
        if (key != nullptr && key->section.empty())
            throw UsageError("belongs above the first section");
        if (key != nullptr) throw UsageError(fmt::format("belongs in [{}]", key->section));
        std::vector<std::string_view> here;
        std::vector<std::string_view> anywhere;
        for (const Key& other : all_keys()) {
            if (other.section == section) here.push_back(other.name);
            anywhere.push_back(other.name);
        }
        const bool fits_only_elsewhere =
            closest(name, here).empty() && !closest(name, anywhere).empty();
        throw UsageError(unknown("key", name, fits_only_elsewhere ? anywhere : here));
    }

    void read_value(const Key& key, const toml::node& node, const Origin& origin) {
        if (key.type != Key::Type::structure) {
            assign(settings_, key, text_of(node, key.type), origin, problems_);
            return;
        }
        settings_.origins[std::string(key.name)] = origin;
        if (key.name == "heartbeat") settings_.slave.heartbeat = read_heartbeat(node);
        if (key.name == "send") read_entries(key, node, settings_.slave.send, read_send_entry);
        if (key.name == "receive")
            read_entries(key, node, settings_.slave.receive, read_receive_entry);
    }

    template <typename Mapping>
    void read_entries(const Key& key, const toml::node& node, std::vector<Mapping>& entries,
                      Mapping (*read_entry)(const toml::node&)) {
        const auto* array = node.as_array();
        if (array == nullptr) throw UsageError("write a list: [{ register = ..., id = ... }]");
        if (array->size() > SlaveSettings::most_entries) {
            throw UsageError(fmt::format("at most {} entries, not {}", SlaveSettings::most_entries,
                                         array->size()));
        }
        for (const toml::node& item : *array) {
            at(item, key.name, [&](const Origin&) {
                const Mapping entry = read_entry(item);
                if (std::ranges::count(entries, entry.first_register, &Mapping::first_register) >
                    0) {
                    throw UsageError(
                        fmt::format("register 0x{:04X} is mapped twice", entry.first_register));
                }
                entries.push_back(entry);
            });
        }
    }

    const std::string& name_;
    Settings& settings_;
    Problems& problems_;
};

}  // namespace

void read_profile(const std::string& name, ByteView content, Settings& settings,
                  Problems& problems) {
    ProfileReader(name, settings, problems).read(normalise_text(content));
}

}  // namespace canfdcom
