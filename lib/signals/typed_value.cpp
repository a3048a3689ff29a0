#include "signals/typed_value.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "signals/database.hpp"

namespace canfdcom {
namespace {

std::optional<Decimal> parse_number(std::string_view text) {
    if (!starts_with_any_case(text, "0x")) return Decimal::parse(text);
    std::uint64_t value = 0;
    const auto read = std::from_chars(text.data() + 2, text.data() + text.size(), value, 16);
    if (read.ec != std::errc{} || read.ptr != text.data() + text.size()) return std::nullopt;
    return Decimal::parse(std::to_string(value));
}

/// The values of an integer signal, numbered from the least to the greatest. Searching among them
/// as they are printed is exact at any size, and makes encoding the inverse of decoding.
class Steps {
public:
    explicit Steps(const Signal& signal) : signal_(signal) {}

    std::uint64_t last() const { return signal_.mask(); }

    Raw raw(std::uint64_t step) const {
        const Raw lowest = signal_.is_signed() ? signal_.mask() / 2 + 1 : 0;
        return signal_.extend(lowest + (signal_.scale.factor() < 0 ? last() - step : step));
    }

    std::string text(std::uint64_t step) const { return signal_.format_value(raw(step)); }
    Decimal value(std::uint64_t step) const { return Decimal::parse(text(step)).value(); }

    /// The first step whose value is at least `number`, or else the last step.
    std::uint64_t find(const Decimal& number) const {
        std::uint64_t low = 0;
        for (std::uint64_t high = last(); low < high;) {
            const std::uint64_t middle = low + (high - low) / 2;
            if (value(middle) < number) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

private:
    const Signal& signal_;
};

void require_in_range(const Signal& signal, double value) {
    if (signal.has_range() && (value < signal.minimum || value > signal.maximum)) {
        throw UsageError(
            fmt::format("is outside its range, {} to {}", signal.minimum, signal.maximum));
    }
}

TypedValue nearest_float(const Signal& signal, const Decimal& number) {
    require_in_range(signal, number.to_double());
    const double unscaled = (number.to_double() - signal.scale.offset()) / signal.scale.factor();
    const double most = signal.length == 32 ? std::numeric_limits<float>::max()
                                            : std::numeric_limits<double>::max();
    if (std::abs(unscaled) > most)
        throw UsageError(fmt::format("does not fit a float of {} bits", signal.length));
    const Raw raw = signal.float_bits(unscaled);
    const bool is_exact = signal.value_of(raw) == number.to_double() ||
                          Decimal::parse(signal.format_value(raw)) == number;
    return {raw, !is_exact};
}

TypedValue nearest_step(const Signal& signal, const Decimal& number) {
    const Steps steps(signal);
    const std::uint64_t above = steps.find(number);
    if (steps.value(above) == number && signal.is_in_range(steps.raw(above)))
        return {steps.raw(above), false};
    const double value = number.to_double();
    require_in_range(signal, value);

    // A rounded factor can leave the last step just short of the range's end: 255 * 0.392 is 99.96.
    const bool is_beyond = above == 0 || steps.value(above) < number;
    const auto distance = [&](std::uint64_t step) {
        return std::abs(steps.value(step).to_double() - value);
    };
    const double half_step = std::abs(signal.scale.factor()) / 2;
    const bool is_whole_step = std::abs(signal.scale.factor()) == 1;
    if (is_beyond && (!signal.has_range() || is_whole_step || distance(above) > half_step)) {
        throw UsageError(fmt::format("does not fit its {}, which hold {} to {}",
                                     count_of(signal.length, "bit"), steps.text(0),
                                     steps.text(steps.last())));
    }
    const Raw raw =
        steps.raw(is_beyond || distance(above) <= distance(above - 1) ? above : above - 1);
    // The nearest step is no answer where the steps are choices.
    const bool is_choice = signal.is_multiplexer || (is_whole_step && !signal.labels.empty());
    if (is_choice || !signal.is_in_range(raw)) {
        throw UsageError(
            fmt::format("is not one of its values; the nearest is {}", signal.format_value(raw)));
    }
    return {raw, true};
}

std::vector<Raw> values_labelled(const Signal& signal, std::string_view text) {
    std::vector<Raw> values;
    for (const Label& label : signal.labels) {
        if (!text.empty() && trim(label.text) == text) values.push_back(label.raw);
    }
    return values;
}

Raw parse_label(const Signal& signal, std::string_view text) {
    const std::vector<Raw> values = values_labelled(signal, text);
    if (values.size() == 1) return values[0];
    if (values.size() > 1) {
        throw UsageError(fmt::format("is the label of both {} and {}; give the number",
                                     signal.format_value(values[0]),
                                     signal.format_value(values[1])));
    }
    if (signal.labels.empty()) throw UsageError("is not a number");
    std::vector<std::string_view> labels;
    for (const Label& label : signal.labels) labels.push_back(trim(label.text));
    throw UsageError(labels.size() > 8
                         ? "is not a number or one of its labels" + suggest_name(text, labels)
                         : "is not a number or one of its labels, " +
                               list_of({labels.begin(), labels.end()}));
}

TypedValue parse(const Signal& signal, std::string_view text) {
    if (text.size() >= 2 && is_one_of(text[0], "\"'") && text.back() == text[0])
        return {parse_label(signal, trim(text.substr(1, text.size() - 2))), false};
    const auto number = parse_number(text);
    if (!number) return {parse_label(signal, text), false};

    // A gear lever may have the label 1 for its fifth position.
    for (const Raw raw : values_labelled(signal, text)) {
        if (Decimal::parse(signal.format_value(raw)) == number) continue;
        throw UsageError(fmt::format(
            "is also the label of {}; write \"{}\" for the label, or {}{} for the number",
            signal.format_value(raw), text, text, !text.contains('.') ? ".0" : "0"));
    }
    return signal.type == Signal::Type::floating ? nearest_float(signal, *number)
                                                 : nearest_step(signal, *number);
}

}  // namespace

TypedValue parse_typed_value(const Signal& signal, std::string_view text) {
    try {
        return parse(signal, text);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {} {}", signal.name, cite(text), error.what()));
    }
}

}  // namespace canfdcom
