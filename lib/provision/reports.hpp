#pragma once

#include <string>
#include <variant>

#include "settings/keys.hpp"

// What canfdcom-config has to tell, and the same as JSON: one object a line. Scripts see all the
// names, so they never change.

namespace canfdcom {

/// How far the writing of one setting came.
enum class Outcome {
    not_sent,
    unchanged,     // it already matched
    failed,        // it was sent, and may or may not be set
    sent,          // the protocol has no reply
    acknowledged,  // there was a reply, but without the value
    verified,      // the device gave the value back
};

inline constexpr std::array<std::string_view, 6> outcome_names = {
    "not-sent", "unchanged", "failed", "sent", "acknowledged", "verified"};

constexpr std::string_view name_of(Outcome outcome) {
    return outcome_names[static_cast<std::size_t>(outcome)];
}

struct SettingReport {
    std::string key;
    std::string value;
    Outcome outcome = Outcome::not_sent;
};

struct UnitReport {
    std::string port;
    std::vector<SettingReport> settings{};
    std::string error{};  // empty if all went well
};

struct Difference {
    std::string key;
    std::string wanted;
    std::string found;
};

struct Comparison {
    std::vector<Difference> differences;
    std::vector<std::string> unreadable;  // keys of the profile
};

/// Of one row of a table of units.
struct UnitComparison {
    std::string unit;
    std::string port;
    Comparison comparison{};
    std::string error{};  // empty if it could be compared
};

struct CheckReport {
    std::string profile;
    const Device* device = nullptr;
    Problems faults{};
    Problems warnings{};
};

using Fact = std::pair<std::string_view, std::variant<bool, std::uint32_t, std::string>>;
using Facts = std::vector<Fact>;

/// A switch is a bool, and a whole number a number.
Fact fact_of(const Key& key, const Value& value);

/// The value of a setting, as a flag would give it.
std::string spell(const Fact& fact);

/// `name: value` lines, safe for a terminal.
std::string to_text(const Facts& facts);

std::string to_json(const Facts& facts);
std::string to_json(const UnitReport& report);
std::string to_json(const Comparison& comparison);
std::string to_json(const UnitComparison& result);
std::string to_json(const CheckReport& report);
std::string to_json(const Device& device, const std::vector<std::string_view>& commands);

}  // namespace canfdcom
