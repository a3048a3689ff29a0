#include "devices/modbus_hub/state.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "devices/table.hpp"
#include "settings/keys.hpp"
#include "settings/limits.hpp"
#include "text/encoding.hpp"

namespace canfdcom::hub {
namespace {

using Json = nlohmann::ordered_json;

constexpr int state_format = 1;

/// Holds the values against the same limits as a profile's.
Memory memory_in(const std::string& name, const Json& state) {
    Draft draft{device_table()};
    Problems& problems = draft.faults;
    const auto take = [&](const char* key, const std::string& value) {
        draft.assign(*find_key(key), value, {Origin::Source::flag, name + ": " + key});
    };
    const auto field = [&](const char* key, Json::value_t type) -> const Json& {
        const Json& value = state.at(key);
        if (value.type() == type) return value;
        throw UsageError(fmt::format("{}: {}: must be a {}, not {}", name, key,
                                     Json(type).type_name(), cite(value.dump())));
    };
    using enum Json::value_t;
    take("device", "modbus-hub");
    take("parity", field("parity", string));
    for (const char* key : {"baud", "bitrate"}) take(key, state.at(key).dump());
    for (const char* key : {"extended", "single-shot"}) take(key, field(key, boolean).dump());
    if (!state.at("allow").is_null()) take("allow", field("allow", string));
    complete_and_check(draft);
    Memory memory = Memory::of(draft.settings);
    memory.version = field("version", string);
    if (memory.version.size() > most_packet_data) {
        problems.push_back({{.place = name + ": version"},
                            fmt::format("the text is longer than {} bytes", most_packet_data)});
    }
    throw_if_any(problems);
    return memory;
}

}  // namespace

std::string format_state(const Memory& memory) {
    const Json allow = memory.filter ? Json(to_string(*memory.filter)) : Json();
    const Json state = {{"format", state_format},
                        {"device", "modbus-hub"},
                        {"baud", memory.serial.baud},
                        {"parity", parity_names[static_cast<std::size_t>(memory.serial.parity)]},
                        {"bitrate", memory.can.bitrate},
                        {"extended", memory.can.extended},
                        {"single-shot", memory.can.single_shot},
                        {"allow", allow},
                        {"version", memory.version}};
    return state.dump(2) + "\n";
}

Memory parse_state(const std::string& name, ByteView content) {
    const auto refusal = [&](std::string_view reason) {
        return UsageError(
            fmt::format("{}: {}; delete the file to start as a new unit", name, reason));
    };
    // Copying a value recurses, so what is deeper than ours is dropped as it is read.
    const auto is_shallow = [](int depth, Json::parse_event_t, Json&) { return depth <= 1; };
    try {
        const Json state = Json::parse(normalise_text(content), is_shallow);
        if (state.at("format") != state_format)
            throw refusal("written in a format that this version does not know");
        if (state.at("device") != "modbus-hub") throw refusal("not the state of a modbus-hub");
        return memory_in(name, state);
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        throw refusal(fmt::format("not a state file: {}", cause.substr(cause.find(' ') + 1)));
    }
}

}  // namespace canfdcom::hub
