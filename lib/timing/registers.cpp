#include "timing/registers.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"

namespace canfdcom {
namespace {

using Holds = RegisterField::Holds;
using Fields = std::map<Holds, unsigned>;
using enum Holds;

/// What the register holds less than the real value.
unsigned bias_of(const Controller& controller, const RegisterField& field) {
    return field.holds <= phase1 && !controller.takes_counts ? 1 : 0;
}

Fields fields_of(const BitTiming& phase, std::optional<unsigned> offset) {
    // Half each, as Linux has it; but SJW must fit into phase segment 1.
    const unsigned second_part =
        std::max(phase.tseg1 - phase.tseg1 / 2, std::min(phase.sjw, phase.tseg1 - 1));
    return {{brp, phase.brp},
            {tseg1, phase.tseg1},
            {tseg2, phase.tseg2},
            {sjw, phase.sjw},
            {propagation, phase.tseg1 - second_part},
            {phase1, second_part},
            {triple_sample, phase.triple_sample},
            {own_tseg2, 1},
            {compensates_delay, offset.has_value()},
            {delay_offset, offset.value_or(0)},
            {other, 0}};
}

BitTiming phase_of(Fields& fields, std::uint32_t clock) {
    const bool copies_phase1 = fields.contains(own_tseg2) && fields[own_tseg2] == 0;
    return {.clock = clock,
            .brp = fields[brp],
            .tseg1 = fields[tseg1] + fields[propagation] + fields[phase1],
            .tseg2 = copies_phase1 ? std::max(fields[phase1], 2U) : fields[tseg2],
            .sjw = fields[sjw],
            .triple_sample = fields[triple_sample] != 0};
}

std::string list_registers(const Controller& controller) {
    std::vector<std::string> names;
    for (const Register& each : controller.registers) names.emplace_back(each.name);
    return fmt::format("the {} has {}", controller.title, list_of(names, "and"));
}

std::uint32_t parse_register(const Controller& controller, const Register& which,
                             std::string_view text) try {
    if (controller.takes_counts && !starts_with_any_case(text, "0x"))
        return static_cast<std::uint32_t>(parse_integer(text, 1, 0xFFFF));
    return parse_hex_value(text);
} catch (const UsageError& error) {
    throw UsageError(fmt::format("{}: {}", which.name, error.what()));
}

/// Splits at spaces, commas and semicolons, and joins `NAME = VALUE`.
std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words;
    bool has_ended = true;
    for (const char c : text) {
        if (is_one_of(c, " \t\r\n,;")) {
            has_ended = words.empty() || !words.back().ends_with('=');
            continue;
        }
        if (words.empty() || (has_ended && c != '=')) words.emplace_back();
        words.back() += c;
        has_ended = false;
    }
    return words;
}

}  // namespace

RegisterValues to_registers(const Controller& controller, const BusTiming& timing) {
    RegisterValues values;
    for (const Register& each : controller.registers) {
        if (each.is_for_data_phase && !timing.data) break;
        const Fields fields =
            fields_of(each.is_for_data_phase ? *timing.data : timing.nominal, timing.delay_offset);
        std::uint32_t& value = values.emplace_back();
        for (const RegisterField& field : each.fields)
            value |= (fields.at(field.holds) - bias_of(controller, field)) << field.shift;
    }
    return values;
}

BusTiming from_registers(const Controller& controller, const RegisterValues& values,
                         std::uint32_t clock) {
    Fields nominal;
    Fields data;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Register& each = controller.registers[i];
        std::uint32_t rest = values[i];
        for (const RegisterField& field : each.fields) {
            const std::uint32_t mask = ((1U << field.bits) - 1) << field.shift;
            (each.is_for_data_phase ? data : nominal)[field.holds] =
                ((rest & mask) >> field.shift) + bias_of(controller, field);
            rest &= ~mask;
        }
        if (rest != 0 || (controller.takes_counts && values[i] == 0)) {
            throw UsageError(fmt::format("{} of the {} cannot be 0x{:X}", each.name,
                                         controller.title, values[i]));
        }
    }
    BusTiming timing{phase_of(nominal, clock)};
    if (data.empty()) return timing;
    if (data[compensates_delay] != 0) timing.delay_offset = data[delay_offset];
    timing.data = phase_of(data, clock);
    return timing;
}

RegisterValues parse_registers(const Controller& controller, std::string_view text) {
    const std::vector<Register>& registers = controller.registers;
    std::map<std::size_t, std::uint32_t> given;
    for (const std::string& word : words_of(text)) {
        const std::size_t equals = word.find('=');
        const auto is_named = [&](const Register& each) {
            return to_lower(each.name) == to_lower(word.substr(0, equals));
        };
        const std::size_t index =
            equals == std::string::npos
                ? given.size()
                : std::ranges::find_if(registers, is_named) - registers.begin();
        if (index >= registers.size()) {
            throw UsageError(
                fmt::format("{} is for no register; {}", cite(word), list_registers(controller)));
        }
        const Register& which = registers[index];
        if (!given.emplace(index, parse_register(controller, which, word.substr(equals + 1)))
                 .second)
            throw UsageError(fmt::format("{} is given twice", which.name));
    }
    RegisterValues values;
    for (const Register& each : registers) {
        if (each.is_for_data_phase && values.size() == given.size()) break;
        const auto value = given.find(values.size());
        if (value == given.end()) {
            throw UsageError(
                fmt::format("{} is missing; {}", each.name, list_registers(controller)));
        }
        values.push_back(value->second);
    }
    return values;
}

std::vector<std::pair<std::string_view, std::string>> name_registers(const Controller& controller,
                                                                     const BusTiming& timing) {
    std::vector<std::pair<std::string_view, std::string>> named;
    for (const std::uint32_t value : to_registers(controller, timing)) {
        const Register& each = controller.registers[named.size()];
        named.emplace_back(each.name, fmt::format("{:0{}X}", value, each.digits));
    }
    return named;
}

bool can_compensate_delay(const Controller& controller) {
    return std::ranges::any_of(controller.registers, [](const Register& each) {
        return std::ranges::contains(each.fields, delay_offset, &RegisterField::holds);
    });
}

}  // namespace canfdcom
