// What the user is told about an Identification.

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/detect/hidden_check.hpp"
#include "codec/learn/learn.hpp"

namespace canfdcom {

bool went_through_text(std::span<const Sample> samples) {
    std::size_t size = 0;
    std::size_t marks = 0;
    std::size_t high = 0;
    std::size_t widened = 0;
    for (const Sample& sample : samples) {
        size += sample.bytes.size();
        marks += std::ranges::count(sample.bytes, '?');
        high += std::ranges::count_if(sample.bytes, [](Byte byte) { return byte >= 0x80; });
        std::string_view text = as_text(sample.bytes);
        while (const std::size_t length = utf8_length(text)) {
            widened += length > 1 ? length : 0;
            text.remove_prefix(length);
        }
    }
    return (high == 0 && marks >= 2 && 20 * marks >= size) || (high >= 8 && widened + 3 >= high);
}

std::vector<std::pair<std::string_view, std::string>> detected_keys(const Conversion& conversion) {
    std::vector<std::pair<std::string_view, std::string>> keys;
    if (conversion.with_info) keys.emplace_back("with-info", "true");
    if (conversion.with_id) keys.emplace_back("with-id", "true");
    if (conversion.mode->has_key("head") && conversion.head && conversion.tail) {
        keys.emplace_back("head", fmt::format("0x{:02X}", *conversion.head));
        keys.emplace_back("tail", fmt::format("0x{:02X}", *conversion.tail));
    }
    return keys;
}

std::string flags_for(const Conversion& conversion) {
    std::string flags = "--mode " + conversion.mode->name;
    for (const auto& [key, value] : detected_keys(conversion))
        flags += fmt::format(" --{}{}", key, value == "true" ? "" : " " + value.substr(2));
    return flags;
}

bool has_bare_data(const Modes& modes) {
    return std::ranges::any_of(
        modes, [](const Mode* mode) { return wire_of({mode}, Flow::to_can).is_stream; });
}

Message explain_failure(const Identification& result, std::span<const Sample> samples,
                        const Modes& modes) {
    std::vector<std::string> choices;
    for (const Conversion& candidate : result.candidates) choices.push_back(flags_for(candidate));
    if (!choices.empty()) {
        return fmt::format("{} several modes, and they give different frames; give {}",
                           result.candidates[0].mode->payload == Mode::Payload::modbus
                               ? "this is Modbus RTU, which fits"
                               : "the bytes fit",
                           list_of(choices));
    }
    if (went_through_text(samples)) return fmt::format("no mode fits: {}", saved_as_text);
    if (result.but_for_check) {
        return {fmt::format("no mode fits: the bytes look like {}, but {}",
                            result.but_for_check->mode->name, hidden_check_reason),
                {"learn-or-mode", flags_for(*result.but_for_check)}};
    }
    if (learn::has_records(samples)) {
        return {"no mode fits: the bytes are regular records, in an unknown format",
                {has_bare_data(modes) ? "learn-or-bare-data" : "learn"}};
    }
    return {"no mode fits: there are too few bytes, or they are noise (check the baud rate)",
            {has_bare_data(modes) ? "bare-data" : ""}};
}

}  // namespace canfdcom
