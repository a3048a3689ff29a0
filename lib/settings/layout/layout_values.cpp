#include "settings/layout/layout_values.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "settings/toml/toml_file.hpp"

namespace canfdcom::layout {
namespace {

constexpr unsigned highest_bit = 8 * largest_number - 1;

std::optional<unsigned> parse_bit(std::string_view text) {
    text = trim(text);
    if (text.empty() || text.size() > 3 || count_digits(text) != text.size()) return std::nullopt;
    return static_cast<unsigned>(parse_integer(text, 0, 999));
}

Bits bits_in(const toml::node& node, std::size_t size) {
    const auto* const number = node.as_integer();
    const std::string text = number != nullptr ? std::to_string(number->get())
                                               : node.value_exact<std::string>().value_or("");
    if (text == "all") return Bits::all_of(size);
    const std::vector<std::string_view> ends = split(text, '-');
    const std::optional<unsigned> high = ends.empty() ? std::nullopt : parse_bit(ends.front());
    const std::optional<unsigned> low = ends.empty() ? std::nullopt : parse_bit(ends.back());
    if (!high || !low || ends.size() > 2)
        throw UsageError(R"(give one bit such as 7, a range such as "3-0", or "all")");
    if (*high < *low)
        throw UsageError(fmt::format("write the higher bit first: \"{}-{}\"", *low, *high));
    if (*high > highest_bit) {
        throw UsageError(fmt::format("there is no bit {}; the number has only the bits {} to 0",
                                     *high, 8 * size - 1));
    }
    return {*high, *low};
}

BitField field_in(const toml::node& node, Meaning meaning, std::size_t size) {
    constexpr std::uint64_t most = INT64_MAX;
    if (meaning == Meaning::fixed) {
        const toml::table& table =
            table_in(node, Keys{"bits", "value"}, R"({ bits = "7-6", value = 3 })");
        return {meaning, bits_in(required(table, "bits"), size),
                integer_in(required(table, "value"), 0, most)};
    }
    if (is_flag(meaning) && node.is_table()) {
        const toml::table& table = table_in(node, Keys{"bits", "no", "yes"}, {});
        return {meaning, bits_in(required(table, "bits"), size),
                integer_in(required(table, "no"), 0, most),
                integer_in(required(table, "yes"), 0, most)};
    }
    return {meaning, bits_in(node, size)};
}

}  // namespace

std::uint64_t integer_in(const toml::node& node, std::uint64_t least, std::uint64_t most) {
    const auto* const number = node.as_integer();
    if (number == nullptr || number->get() < 0 ||
        static_cast<std::uint64_t>(number->get()) < least ||
        static_cast<std::uint64_t>(number->get()) > most) {
        throw UsageError(
            most == INT64_MAX
                ? "give a whole number without quotes, such as 2 or 0x80"
                : fmt::format("give a number from {} to {}, without quotes", least, most));
    }
    return number->get();
}

bool switch_in(const toml::node& node) {
    if (!node.is_boolean()) throw UsageError("give true or false, without quotes");
    return node.as_boolean()->get();
}

std::string_view text_in(const toml::node& node) {
    if (!node.is_string()) throw UsageError("give a text in quotes");
    return node.as_string()->get();
}

std::size_t choice_in(const toml::node& node, std::span<const std::string_view> names) {
    return parse_choice(text_in(node), names);
}

Bytes bytes_in(const toml::node& node) {
    const std::optional<Bytes> bytes =
        node.is_string() ? parse_hex_bytes(text_in(node)) : std::nullopt;
    if (!bytes || bytes->empty()) throw UsageError(R"(give hex bytes in quotes, such as "AA 55")");
    if (bytes->size() > longest_record)
        throw UsageError(fmt::format("give at most {} bytes", longest_record));
    return *bytes;
}

PartRange range_in(const toml::node& node) {
    const toml::array* const ends = node.as_array();
    if (ends == nullptr || ends->size() != 2)
        throw UsageError("give the numbers of the first and the last part, such as [2, 4]");
    const auto first = static_cast<std::size_t>(integer_in(ends->front(), 1, most_parts));
    const auto last = static_cast<std::size_t>(integer_in(ends->back(), 1, most_parts));
    if (last < first)
        throw UsageError(fmt::format("write the first part first: [{}, {}]", last, first));
    return {first - 1, last - 1};
}

std::vector<BitField> fields_in(const toml::node& node, Meaning meaning, std::size_t size) {
    const toml::array* const list = node.as_array();
    if (list == nullptr || meaning < Meaning::fixed) return {field_in(node, meaning, size)};
    if (list->size() > highest_bit + 1) throw UsageError("the list is longer than a number's bits");
    std::vector<BitField> fields;
    for (const toml::node& item : *list) fields.push_back(field_in(item, meaning, size));
    return fields;
}

const toml::table& table_in(const toml::node& node, std::span<const std::string_view> known,
                            std::string_view example) {
    if (!node.is_table()) throw UsageError(fmt::format("give a table, such as {}", example));
    for (const auto& [key, value] : *node.as_table()) {
        if (!std::ranges::contains(known, key.str())) {
            throw UsageError(
                describe_unknown("key " + cite(key.str()), key.str(), {std::from_range, known}));
        }
    }
    return *node.as_table();
}

const toml::node& required(const toml::table& table, std::string_view key) {
    const toml::node* const node = table.get(key);
    if (node == nullptr) throw UsageError(fmt::format("the key {} is missing", key));
    return *node;
}

}  // namespace canfdcom::layout
