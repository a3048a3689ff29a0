#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace canfdcom {

/// A number exactly as it was written: `digits` times ten to the power of `exponent`.
struct Decimal {
    bool negative = false;
    std::string digits;  // with no zero at either end, so zero has none
    int exponent = 0;

    /// `12`, `-0.5`, `+.5`, `1E-005`
    static std::optional<Decimal> parse(std::string_view text);

    double to_double() const;

    /// The number times ten to the power of `shift`, if that is whole and fits.
    std::optional<std::int64_t> to_integer(int shift = 0) const;

    /// The same without the sign, which leaves room for one more bit.
    std::optional<std::uint64_t> magnitude(int shift = 0) const;

    std::strong_ordering operator<=>(const Decimal& other) const;
    bool operator==(const Decimal&) const = default;
};

}  // namespace canfdcom
