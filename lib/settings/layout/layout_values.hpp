#pragma once

#include <toml++/toml.h>

#include "codec/layout/layout.hpp"

// The values of a layout file's keys. Each function throws a UsageError that says what it takes.

namespace canfdcom::layout {

using Keys = std::vector<std::string_view>;

std::uint64_t integer_in(const toml::node& node, std::uint64_t least, std::uint64_t most);
bool switch_in(const toml::node& node);
std::string_view text_in(const toml::node& node);

/// The index of the text among `names`.
std::size_t choice_in(const toml::node& node, std::span<const std::string_view> names);

/// `"AA 55"`
Bytes bytes_in(const toml::node& node);

/// `[2, 4]`
PartRange range_in(const toml::node& node);

/// The fields that a key such as `id` or `fixed` gives to a number of `size` bytes.
std::vector<BitField> fields_in(const toml::node& node, Meaning meaning, std::size_t size);

/// The table, if all its keys are `known`. `example` shows one.
const toml::table& table_in(const toml::node& node, std::span<const std::string_view> known,
                            std::string_view example);

const toml::node& required(const toml::table& table, std::string_view key);

}  // namespace canfdcom::layout
