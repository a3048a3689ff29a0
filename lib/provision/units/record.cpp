#include "provision/units/record.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

using Json = nlohmann::ordered_json;

constexpr int record_format = 1;

/// Copying a value recurses, so what is deeper than ours is dropped as it is read.
Json parse(std::string_view line) {
    return Json::parse(
        line, [](int depth, Json::parse_event_t, Json&) { return depth <= 3; }, false);
}

/// A power cut can also leave zeros where the bytes should be.
bool may_be_cut(std::string_view line) {
    constexpr std::string_view start = R"({"format")";
    line = line.substr(0, line.find('\0'));
    return line.starts_with(start) || start.starts_with(line);
}

std::string text_in(const Json& object, const char* field) {
    return object.contains(field) && !object.at(field).is_null()
               ? object.at(field).get<std::string>()
               : "";
}

Attempt attempt_in(const Json& object) {
    Attempt attempt{text_in(object, "unit"),
                    text_in(object, "device"),
                    {text_in(object, "port"), {}, text_in(object, "error")},
                    text_in(object, "serial_number"),
                    text_in(object, "time")};
    if (!object.at("ok").get<bool>() && attempt.is_ok()) attempt.report.error = "failed";
    for (const Json& setting : object.at("settings")) {
        // An outcome from a later version counts as the weakest.
        const auto name = std::ranges::find(outcome_names, text_in(setting, "outcome"));
        attempt.report.settings.push_back(
            {setting.at("key").get<std::string>(), setting.at("value").get<std::string>(),
             static_cast<Outcome>(name != outcome_names.end() ? name - outcome_names.begin() : 0)});
    }
    return attempt;
}

}  // namespace

Outcome Attempt::evidence() const {
    Outcome weakest = report.settings.empty() ? Outcome::not_sent : Outcome::verified;
    for (const SettingReport& setting : report.settings) {
        if (setting.outcome != Outcome::unchanged) weakest = std::min(weakest, setting.outcome);
    }
    return weakest;
}

std::string to_json(const Attempt& attempt) {
    const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
    Json object = {{"format", record_format},
                   {"time", attempt.time},
                   {"unit", or_null(attempt.unit)},
                   {"port", attempt.report.port},
                   {"device", or_null(attempt.device)}};
    object.update(Json::parse(to_json(attempt.report)));
    object["evidence"] = attempt.is_ok() ? Json(name_of(attempt.evidence())) : Json();
    if (!attempt.serial_number.empty()) object["serial_number"] = attempt.serial_number;
    return object.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

void ProductionRecord::read(const std::string& name, std::string_view text, Problems& warnings) {
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
        const Origin origin{.place = fmt::format("{}:{}", name, ++number)};
        const auto refusal = [&](std::string_view reason) {
            return UsageError(fmt::format("{}: {}", origin.place, reason));
        };
        if (trim(line).empty()) continue;
        const Json object = parse(line);
        if (object.is_discarded() && may_be_cut(line)) {
            warnings.push_back({origin, "this line was cut short, so its attempt does not count"});
            continue;
        }
        if (!object.is_object() || !object.contains("format"))
            throw refusal("this is not a record of canfdcom-config");
        if (object.at("format") != record_format) {
            throw refusal(
                fmt::format("this version reads only records of format {}", record_format));
        }
        try {
            add(attempt_in(object));
        } catch (const Json::exception& error) {
            const std::string_view cause = error.what();
            throw refusal(
                fmt::format("the attempt cannot be read: {}", cause.substr(cause.find(' ') + 1)));
        }
    }
}

void ProductionRecord::add(Attempt attempt) {
    if (attempt.unit.empty()) return;
    last_of_unit_[to_lower(attempt.unit)] = attempts_.size();
    attempts_.push_back(std::move(attempt));
}

bool ProductionRecord::shows_done(const Attempt& planned) const {
    const auto found = last_of_unit_.find(to_lower(planned.unit));
    if (found == last_of_unit_.end()) return false;
    const Attempt& last = attempts_[found->second];
    const auto is_same = [](const SettingReport& one, const SettingReport& other) {
        return one.key == other.key && one.value == other.value;
    };
    return last.is_ok() && last.device == planned.device &&
           (planned.report.port.empty() || last.report.port == planned.report.port) &&
           std::ranges::is_permutation(last.report.settings, planned.report.settings, is_same);
}

/// The latest first.
std::vector<const Attempt*> ProductionRecord::others_done(std::string_view unit) const {
    std::vector<const Attempt*> done;
    for (const auto& [name, index] : last_of_unit_) {
        if (name != to_lower(unit) && attempts_[index].is_ok()) done.push_back(&attempts_[index]);
    }
    std::ranges::sort(done, std::greater{});
    return done;
}

const Attempt* ProductionRecord::recognise(std::string_view unit, std::string_view serial_number,
                                           const Facts& held) const {
    const std::vector<const Attempt*> done = others_done(unit);
    const auto found = std::ranges::find_if(done, [&](const Attempt* other) {
        if (!serial_number.empty()) return other->serial_number == serial_number;
        const std::vector<SettingReport>& settings = other->report.settings;
        // Values that needed no writing may be those of every new unit.
        const bool was_changed =
            std::ranges::contains(settings, Outcome::verified, &SettingReport::outcome);
        const auto [differences, unreadable] = compare(settings, held);
        return differences.empty() && unreadable.size() < settings.size() &&
               (was_changed || other == done.front());
    });
    return found != done.end() ? *found : nullptr;
}

std::string whole_lines_of(std::string_view text) {
    if (text.ends_with('\n')) text.remove_suffix(1);
    const std::string_view last = text.substr(text.rfind('\n') + 1);
    if (parse(last).is_discarded()) return std::string(text.substr(0, text.size() - last.size()));
    return std::string(text) + "\n";
}

}  // namespace canfdcom
