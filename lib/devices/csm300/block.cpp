#include "devices/csm300/block.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom::csm300 {
namespace {

constexpr std::array modes = {&modes::transparent, &modes::transparent_id, &modes::head_tail};

/// These lists count from 1.
template <typename List>
Byte code_in(const List& list, typename List::value_type value) {
    return static_cast<Byte>(std::ranges::find(list, value) - list.begin() + 1);
}

std::string rate_in(std::span<const std::uint32_t> rates, Byte code) {
    return code >= 1 && code <= rates.size() ? std::to_string(rates[code - 1]) : "";
}

std::string as_hex(Byte code) {
    return fmt::format("{:02X}", code);
}

}  // namespace

const std::array<Field, 6> fields = {{
    {"baud", 0, [](const Settings& settings) { return code_in(bauds, settings.serial.baud); },
     [](Byte code) { return rate_in(bauds, code); }},
    {"bitrate", 4,
     [](const Settings& settings) { return code_in(bitrates, settings.bitrate.value_or(500'000)); },
     [](Byte code) { return rate_in(bitrates, code); }},
    {"mode", 42, [](const Settings&) { return code_in(modes, &modes::head_tail); },
     [](Byte code) {
         return std::string(code >= 1 && code <= modes.size() ? modes[code - 1]->name : "");
     }},
    {"direction", 43, [](const Settings& settings) { return static_cast<Byte>(settings.flows); },
     [](Byte code) { return std::string(code < flows_names.size() ? flows_names[code] : ""); }},
    {"head", 54, [](const Settings& settings) { return settings.head.value_or(0); }, as_hex},
    {"tail", 55, [](const Settings& settings) { return settings.tail.value_or(0); }, as_hex},
}};

Block changed_by(const Settings& profile, Block block) {
    for (const Field& field : fields) {
        if (profile.is_given(field.key)) block[field.offset] = field.code(profile);
    }
    return block;
}

Facts facts_in(const Block& block) {
    Facts facts;
    for (const Field& field : fields) {
        const Key& key = *find_key(field.key);
        const std::string meaning = field.meaning(block[field.offset]);
        facts.push_back(meaning.empty()
                            ? Fact{key.name, fmt::format("code {}", block[field.offset])}
                            : fact_of(key, parse_value(key, meaning)));
    }
    return facts;
}

}  // namespace canfdcom::csm300
