#include "provision/reports.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"

namespace canfdcom {
namespace {

using Json = nlohmann::ordered_json;

/// All in ASCII, since a device's bytes may be anything and may reach a terminal.
std::string line_of(const Json& object) {
    return object.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

Json null_if_empty(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

template <typename Items, typename Convert>
Json array_of(const Items& items, const Convert& convert) {
    Json array = Json::array();
    for (const auto& item : items) array.push_back(convert(item));
    return array;
}

Json json_of_problem(const Problem& problem) {
    return {{"line", problem.origin.line != 0 ? Json(problem.origin.line) : Json()},
            {"key", null_if_empty(problem.origin.key)},
            {"message", problem.reason}};
}

Json json_of_rates(const Rates& rates) {
    if (rates.listed.empty()) return {{"least", rates.least}, {"most", rates.most}, {"only", {}}};
    std::vector<std::uint32_t> only(rates.listed.begin(), rates.listed.end());
    std::ranges::sort(only);
    return {{"least", only.front()}, {"most", only.back()}, {"only", only}};
}

}  // namespace

Fact fact_of(const Key& key, const Value& value) {
    if (key.type == Key::Type::boolean) return {key.name, value.text == "true"};
    const auto whole = static_cast<std::uint32_t>(value.number.value_or(0));
    return value.number == whole ? Fact{key.name, whole} : Fact{key.name, value.text};
}

std::string spell(const Fact& fact) {
    const auto* number = std::get_if<std::uint32_t>(&fact.second);
    if (number != nullptr && fact.first.ends_with("bitrate")) return format_rate(*number);
    if (const Key* key = find_key(fact.first);
        number != nullptr && key != nullptr && key->type == Key::Type::hex)
        return parse_value(*key, fmt::format("{:04X}", *number)).text;
    return std::visit([](const auto& value) { return fmt::format("{}", value); }, fact.second);
}

std::string to_text(const Facts& facts) {
    std::string text;
    for (const auto& [name, value] : facts) {
        const auto show = [](const auto& shown) { return fmt::format("{}", shown); };
        text += fmt::format("{}: {}\n", name, escape_controls(std::visit(show, value)));
    }
    return text;
}

std::string to_json(const Facts& facts) {
    Json object = Json::object();
    for (const auto& [name, value] : facts) {
        std::string key(name);
        std::ranges::replace(key, '-', '_');
        object[key] = std::visit([](const auto& held) { return Json(held); }, value);
    }
    return line_of(object);
}

std::string to_json(const UnitReport& report) {
    const auto convert = [](const SettingReport& setting) -> Json {
        return {
            {"key", setting.key}, {"value", setting.value}, {"outcome", name_of(setting.outcome)}};
    };
    return line_of({{"port", report.port},
                    {"ok", report.error.empty()},
                    {"error", null_if_empty(report.error)},
                    {"settings", array_of(report.settings, convert)}});
}

std::string to_json(const Comparison& comparison) {
    const auto convert = [](const Difference& difference) -> Json {
        return {
            {"key", difference.key}, {"profile", difference.wanted}, {"device", difference.found}};
    };
    return line_of({{"differences", array_of(comparison.differences, convert)},
                    {"unreadable", comparison.unreadable}});
}

std::string to_json(const UnitComparison& result) {
    Json object = {
        {"unit", result.unit}, {"port", result.port}, {"error", null_if_empty(result.error)}};
    object.update(Json::parse(to_json(result.comparison)));
    return line_of(object);
}

std::string to_json(const CheckReport& report) {
    return line_of({{"profile", report.profile},
                    {"device", report.device != nullptr ? Json(report.device->name) : Json()},
                    {"ok", report.faults.empty()},
                    {"faults", array_of(report.faults, json_of_problem)},
                    {"warnings", array_of(report.warnings, json_of_problem)}});
}

std::string to_json(const Device& device, const std::vector<std::string_view>& commands) {
    return line_of({{"name", device.name},
                    {"product", device.product},
                    {"modes", names_of(device.modes)},
                    {"bauds", json_of_rates(device.bauds)},
                    {"formats", device.formats},
                    {"bitrates", json_of_rates(device.bitrates)},
                    {"fd", device.has_key("data-bitrate")},
                    {"commands", commands}});
}

}  // namespace canfdcom
