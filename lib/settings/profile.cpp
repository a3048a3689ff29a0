#include "settings/profile.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "settings/toml/profile_values.hpp"
#include "settings/toml/toml_file.hpp"

namespace canfdcom {
namespace {

using namespace profile;

class ProfileReader {
public:
    ProfileReader(const std::string& name, Draft& draft)
        : file_(name, draft.faults), draft_(draft) {}

    void read(ByteView content) {
        if (const auto table = file_.parse(content)) read_section("", *table);
    }

private:
    void read_section(std::string_view section, const toml::table& table) {
        for (const auto& item : table) {
            const std::string_view name = item.first.str();
            const toml::node& node = item.second;
            file_.at(node, name, [&](const Origin& origin) {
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
            if (!key.section.empty() && !std::ranges::contains(sections, key.section))
                sections.push_back(key.section);
        }
        if (!std::ranges::contains(sections, name))
            throw UsageError(describe_unknown("section", name, sections));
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
        throw UsageError(describe_unknown("key", name, fits_only_elsewhere ? anywhere : here));
    }

    void read_value(const Key& key, const toml::node& node, const Origin& origin) {
        if (key.type == Key::Type::id_list && node.is_array() && !check_ids(key, *node.as_array()))
            return;
        if (key.type == Key::Type::hex) doubt_decimal(key.name, node);
        if (key.type != Key::Type::structure) {
            draft_.assign(key, text_of(node, key.type), origin);
            return;
        }
        settings_.origins[std::string(key.name)] = origin;
        if (key.name == "heartbeat") settings_.slave.heartbeat = read_heartbeat(node);
        if (key.name == "send") read_entries(key, node, settings_.slave.send, read_send_entry);
        if (key.name == "receive")
            read_entries(key, node, settings_.slave.receive, read_receive_entry);
    }

    /// Reports each bad entry at its own line, and returns whether there was none.
    bool check_ids(const Key& key, const toml::array& entries) {
        const std::size_t problems_before = draft_.faults.size();
        for (const toml::node& entry : entries) {
            if (!entry.is_string()) continue;
            file_.at(entry, key.name, [&](const Origin&) {
                if (parse_id_list(entry.as_string()->get()).empty())
                    throw UsageError("an entry is empty");
            });
        }
        return draft_.faults.size() == problems_before;
    }

    /// IDs are hex everywhere else, but to TOML a bare 123 is decimal.
    void doubt_decimal(std::string_view key, const toml::node& node) {
        const auto* integer = node.as_integer();
        if (integer == nullptr || integer->get() < 10 ||
            integer->flags() != toml::value_flags::none)
            return;
        draft_.doubts.push_back(
            {file_.origin_of(node, key),
             fmt::format("{0} is decimal, so it means 0x{0:X}; write 0x{0} if you meant hex",
                         integer->get())});
    }

    template <typename Mapping>
    void read_entries(const Key& key, const toml::node& node, std::vector<Mapping>& entries,
                      Mapping (*read_entry)(const toml::node&)) {
        const auto* array = node.as_array();
        if (array == nullptr) throw UsageError("write a list: [{ register = ..., id = ... }]");
        if (array->size() > SlaveSettings::most_entries) {
            throw UsageError(fmt::format("the list holds at most {} entries, not {}",
                                         SlaveSettings::most_entries, array->size()));
        }
        for (const toml::node& item : *array) {
            file_.at(item, key.name, [&](const Origin&) {
                const Mapping entry = read_entry(item);
                if (std::ranges::contains(entries, entry.first_register,
                                          &Mapping::first_register)) {
                    throw UsageError(
                        fmt::format("register 0x{:04X} is mapped twice", entry.first_register));
                }
                entries.push_back(entry);
                for (const char* field : {"register", "id"})
                    doubt_decimal(key.name, *item.as_table()->get(field));
            });
        }
    }

    TomlFile file_;
    Draft& draft_;
    Settings& settings_ = draft_.settings;
};

}  // namespace

void read_profile(const std::string& name, ByteView content, Draft& draft) {
    ProfileReader(name, draft).read(content);
}

}  // namespace canfdcom
