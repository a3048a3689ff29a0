#pragma once

#include <cstdint>

#include "signals/decimal.hpp"

namespace canfdcom {

/// Room enough for any value as text.
inline constexpr std::size_t longest_value = 64;

/// value = raw * factor + offset. It is worked out in decimal, so that 521 * 0.1 is 52.1 and no
/// digit of a 64-bit number is lost.
class Scale {
public:
    Scale() = default;
    Scale(const Decimal& factor, const Decimal& offset);

    double factor() const { return factor_; }
    double offset() const { return offset_; }

    /// Writes the value with as many decimals as the factor or the offset has, and returns the end.
    char* put(char* out, std::uint64_t raw, bool is_signed) const;

    /// Writes the value to 15 digits at most, which hides the noise of binary arithmetic.
    char* put_rounded(char* out, double raw) const;

private:
    double factor_ = 1;
    double offset_ = 0;
    // The same in units of the last decimal, if they fit.
    std::int64_t whole_factor_ = 1;
    std::int64_t whole_offset_ = 0;
    unsigned decimals_ = 0;
    bool is_exact_ = true;
    std::uint64_t small_raw_ = std::uint64_t{1} << 62;  // below this, 64 bits hold the result
};

}  // namespace canfdcom
