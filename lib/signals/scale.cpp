#include "signals/scale.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/format.hpp"

namespace canfdcom {
namespace {

constexpr int double_digits = 15;
constexpr int most_decimals = 24;

constexpr std::uint64_t magnitude_of(std::int64_t number) {
    return number < 0 ? 0 - static_cast<std::uint64_t>(number) : number;
}

/// Some programs print 0.1 as 0.10000000000000001.
Decimal without_binary_noise(const Decimal& number) {
    if (number.exponent >= 0 || number.digits.size() <= double_digits) return number;
    const std::string rounded = fmt::format("{:.{}e}", number.to_double(), double_digits - 1);
    return Decimal::parse(rounded).value_or(number);
}

/// Such as 0.392156862745098, which stands for 100/255. Its last digits mean nothing.
bool is_rounded_fraction(const Decimal& number) {
    return number.exponent < 0 && number.digits.size() >= double_digits - 1;
}

/// A whole number of up to 45 digits, nine to a limb, lowest first. 32-bit ARM has no __int128.
class WideNumber {
public:
    WideNumber(std::uint64_t size, bool negative) {
        for (std::size_t i = 0; size != 0; ++i, size /= base)
            limbs_[i] = static_cast<std::int64_t>(size % base) * (negative ? -1 : 1);
    }
    explicit WideNumber(std::int64_t number) : WideNumber(magnitude_of(number), number < 0) {}

    /// Each of the two must have been made from 64 bits.
    void add_product(const WideNumber& a, const WideNumber& b) {
        for (std::size_t i = 0; i < 3; ++i) {
            for (std::size_t k = 0; k < 3; ++k) limbs_[i + k] += a.limbs_[i] * b.limbs_[k];
        }
        carry();
    }

    /// Removes the sign, and returns whether it was a minus.
    bool take_sign() {
        if (limbs_.back() >= 0) return false;
        for (std::int64_t& limb : limbs_) limb = -limb;
        carry();
        return true;
    }

    /// Removes the last digit, and returns it.
    unsigned take_digit() {
        std::int64_t rest = 0;
        for (std::size_t i = limbs_.size(); i-- > 0; rest %= 10) {
            rest = rest * base + limbs_[i];
            limbs_[i] = rest / 10;
        }
        return static_cast<unsigned>(rest);
    }

    bool is_zero() const { return limbs_ == decltype(limbs_){}; }

private:
    static constexpr std::int64_t base = 1'000'000'000;

    /// Leaves the sign in the highest limb alone.
    void carry() {
        for (std::size_t i = 0; i + 1 < limbs_.size(); ++i) {
            const std::int64_t over = limbs_[i] / base - (limbs_[i] % base < 0 ? 1 : 0);
            limbs_[i] -= over * base;
            limbs_[i + 1] += over;
        }
    }

    std::array<std::int64_t, 5> limbs_{};
};

struct SmallNumber {
    std::uint64_t size;

    unsigned take_digit() {
        const auto digit = static_cast<unsigned>(size % 10);
        size /= 10;
        return digit;
    }
    bool is_zero() const { return size == 0; }
};

template <typename Number>
char* put_fixed(char* out, bool negative, Number number, unsigned decimals) {
    *out = '-';
    out += negative ? 1 : 0;
    char* end = out;
    for (unsigned i = 0; i < decimals; ++i) *end++ = static_cast<char>('0' + number.take_digit());
    *end = '.';
    end += decimals > 0 ? 1 : 0;
    do {
        *end++ = static_cast<char>('0' + number.take_digit());
    } while (!number.is_zero());
    std::reverse(out, end);
    return end;
}

}  // namespace

Scale::Scale(const Decimal& factor, const Decimal& offset)
    : factor_(factor.to_double()), offset_(offset.to_double()) {
    const Decimal step = without_binary_noise(factor);
    const Decimal start = without_binary_noise(offset);
    const int decimals = std::max({0, -step.exponent, -start.exponent});
    const auto whole_factor = step.to_integer(decimals);
    const auto whole_offset = start.to_integer(decimals);
    is_exact_ = whole_factor && whole_offset && decimals <= most_decimals &&
                !is_rounded_fraction(step) && !is_rounded_fraction(start);
    if (!is_exact_) return;
    whole_factor_ = *whole_factor;
    whole_offset_ = *whole_offset;
    decimals_ = decimals;
    const std::uint64_t room = (std::uint64_t{1} << 63) - magnitude_of(whole_offset_);
    small_raw_ = room / std::max<std::uint64_t>(magnitude_of(whole_factor_), 1);
}

char* Scale::put(char* out, std::uint64_t raw, bool is_signed) const {
    const auto as_signed = static_cast<std::int64_t>(raw);
    if (!is_exact_) {
        return put_rounded(out,
                           is_signed ? static_cast<double>(as_signed) : static_cast<double>(raw));
    }
    const std::uint64_t size = is_signed ? magnitude_of(as_signed) : raw;
    if (size < small_raw_) {
        const std::int64_t value = as_signed * whole_factor_ + whole_offset_;
        return put_fixed(out, value < 0, SmallNumber{magnitude_of(value)}, decimals_);
    }
    WideNumber value(whole_offset_);
    value.add_product({size, is_signed && as_signed < 0}, WideNumber(whole_factor_));
    const bool negative = value.take_sign();
    return put_fixed(out, negative, value, decimals_);
}

char* Scale::put_rounded(char* out, double raw) const {
    const double product = raw * factor_;
    const double value = product + offset_;
    char* const end = out + longest_value;
    if (std::isnan(value)) return std::copy_n("nan", 3, out);
    if (std::isinf(value)) return std::to_chars(out, end, value).ptr;
    if (value == 0) return std::copy_n("0", 1, out);
    // Where the offset cancels the product, the digits that cancel are gone.
    const auto place = [](double x) {
        return static_cast<int>(std::floor(std::log10(std::abs(x))));
    };
    const int lost = place(std::max(std::abs(product), std::abs(value))) - place(value);
    if (lost >= double_digits) return std::copy_n("0", 1, out);
    return std::to_chars(out, end, value, std::chars_format::general, double_digits - lost).ptr;
}

}  // namespace canfdcom
