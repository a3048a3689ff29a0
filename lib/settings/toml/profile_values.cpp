#include "settings/toml/profile_values.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "logs/readers/candump_line.hpp"
#include "settings/toml/toml_file.hpp"

namespace canfdcom::profile {
namespace {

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

/// An inline table of the [slave] section.
class Entry {
public:
    Entry(const toml::node& node, const std::vector<std::string_view>& fields)
        : table_(node.as_table()) {
        if (table_ == nullptr) throw UsageError(fmt::format("write {{ {} = ... }}", fields[0]));
        for (const auto& [name, value] : *table_) {
            if (std::ranges::contains(fields, name.str())) continue;
            throw UsageError(fmt::format("{}: {}", escape_controls(name.str()),
                                         describe_unknown("key", name.str(), fields)));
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
    const LogEntry line = read_candump_line(text);
    if (line.kind != LogEntry::Kind::frame || line.frame.fd) {
        throw UsageError(fmt::format("{} is not a classic frame such as \"701#05\"", cite(text)));
    }
    return line.frame;
}

}  // namespace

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

}  // namespace canfdcom::profile
