#include "signals/signal.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

namespace canfdcom {
namespace {

float as_float(Raw raw) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(raw));
}

double before_scaling(const Signal& signal, Raw raw) {
    if (signal.type == Signal::Type::floating)
        return signal.length == 32 ? as_float(raw) : std::bit_cast<double>(raw);
    return signal.is_signed() ? static_cast<double>(static_cast<std::int64_t>(raw))
                              : static_cast<double>(raw);
}

/// The fewest digits that give the same bits back, so that the float nearest to 0.1 is 0.1.
template <typename Float>
char* put_shortest(char* out, Float number) {
    const bool is_ordinary = number == 0 || (std::abs(number) >= 1e-4 && std::abs(number) < 1e15);
    const auto form = is_ordinary ? std::chars_format::fixed : std::chars_format::scientific;
    return std::to_chars(out, out + longest_value, number, form).ptr;
}

char* put_float(char* out, const Signal& signal, Raw raw) {
    const double number = before_scaling(signal, raw);
    if (!std::isfinite(number)) return signal.scale.put_rounded(out, number);
    char* const end =
        signal.length == 32 ? put_shortest(out, as_float(raw)) : put_shortest(out, number);
    if (signal.scale.factor() == 1 && signal.scale.offset() == 0) return end;
    if (signal.length == 64) return signal.scale.put_rounded(out, number);
    return signal.scale.put_rounded(out, Decimal::parse({out, end}).value().to_double());
}

}  // namespace

Raw Signal::read(ByteView data) const {
    std::size_t at = start_bit / 8;
    if (!big_endian) {
        Raw bits = data[at] >> start_bit % 8;
        for (unsigned have = 8 - start_bit % 8; have < length; have += 8)
            bits |= Raw{data[++at]} << have;
        return extend(bits);
    }
    Raw bits = data[at];
    unsigned have = start_bit % 8 + 1;
    for (; have + 8 <= length; have += 8) bits = bits << 8 | data[++at];
    if (have >= length) return extend(bits >> (have - length));
    const unsigned rest = length - have;
    return extend(bits << rest | data[at + 1] >> (8 - rest));
}

void Signal::write(std::span<Byte> data, Raw raw) const {
    for (unsigned i = 0; i < length; ++i) {
        const unsigned place = first_place() + (big_endian ? length - 1 - i : i);
        const unsigned bit = 1U << (big_endian ? place ^ 7 : place) % 8;
        Byte& byte = data[place / 8];
        byte = static_cast<Byte>((raw >> i & 1) != 0 ? byte | bit : byte & ~bit);
    }
}

bool Signal::is_selected_by(Raw multiplexer_value) const {
    return std::ranges::any_of(selected_by, [&](const RawRange& range) {
        return range.first <= multiplexer_value && multiplexer_value <= range.last;
    });
}

std::string_view Signal::label_of(Raw raw) const {
    const auto label = std::ranges::lower_bound(labels, raw, {}, &Label::raw);
    if (label == labels.end() || label->raw != raw) return {};
    return label->text;
}

double Signal::value_of(Raw raw) const {
    return before_scaling(*this, raw) * scale.factor() + scale.offset();
}

char* Signal::put_value(char* out, Raw raw) const {
    return type == Type::floating ? put_float(out, *this, raw) : scale.put(out, raw, is_signed());
}

std::string Signal::format_value(Raw raw) const {
    std::array<char, longest_value> text{};
    return {text.data(), put_value(text.data(), raw)};
}

bool Signal::is_in_range(Raw raw) const {
    if (!has_range()) return true;
    const double size = std::max(std::abs(minimum), std::abs(maximum));
    const double slack =
        type == Type::floating ? size * 1e-7 : std::min(std::abs(scale.factor()) / 2, size / 1000);
    const double value = value_of(raw);
    return value >= minimum - slack && value <= maximum + slack;
}

Raw Signal::float_bits(double number) const {
    return length == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(number))
                        : std::bit_cast<std::uint64_t>(number);
}

}  // namespace canfdcom
