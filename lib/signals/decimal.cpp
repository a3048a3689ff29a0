#include "signals/decimal.hpp"

#include <charconv>
#include <cstdlib>
#include <limits>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t longest_number = 400;  // the greatest double, written out, has 309 digits

/// Removes a sign, and returns whether it was a minus.
bool take_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) text.remove_prefix(1);
    return negative;
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, count_digits(text));
    text.remove_prefix(digits.size());
    return digits;
}

/// `E-005`, or nothing at all.
std::optional<int> parse_exponent(std::string_view text) {
    if (text.empty()) return 0;
    if (to_lower(text[0]) != 'e') return std::nullopt;
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    if (text.empty() || text.size() > 4 || count_digits(text) != text.size()) return std::nullopt;
    int exponent = 0;
    std::from_chars(text.data(), text.data() + text.size(), exponent);
    return negative ? -exponent : exponent;
}

}  // namespace

std::optional<Decimal> Decimal::parse(std::string_view text) {
    if (text.size() > longest_number) return std::nullopt;
    Decimal number;
    number.negative = take_sign(text);
    number.digits = take_digits(text);
    if (text.starts_with('.')) {
        text.remove_prefix(1);
        const std::string_view fraction = take_digits(text);
        number.digits += fraction;
        number.exponent = -static_cast<int>(fraction.size());
    }
    const auto exponent = parse_exponent(text);
    if (number.digits.empty() || !exponent) return std::nullopt;
    number.digits.erase(0, number.digits.find_first_not_of('0'));
    if (number.digits.empty()) return Decimal{};
    number.exponent += *exponent;
    for (; number.digits.back() == '0'; ++number.exponent) number.digits.pop_back();
    return number;
}

double Decimal::to_double() const {
    if (const auto whole = to_integer()) return static_cast<double>(*whole);
    // libc++ has no from_chars for double. Without a point, strtod is the same in every locale.
    const double size = std::strtod(fmt::format("{}e{}", digits, exponent).c_str(), nullptr);
    return negative ? -size : size;
}

std::optional<std::uint64_t> Decimal::magnitude(int shift) const {
    if (digits.empty()) return 0;
    std::uint64_t size = 0;
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), size);
    if (read.ec != std::errc{} || exponent + shift < 0) return std::nullopt;
    for (int zeros = exponent + shift; zeros > 0; --zeros, size *= 10) {
        if (size > std::numeric_limits<std::uint64_t>::max() / 10) return std::nullopt;
    }
    return size;
}

std::optional<std::int64_t> Decimal::to_integer(int shift) const {
    const auto size = magnitude(shift);
    if (!size || *size > (std::uint64_t{1} << 63) - (negative ? 0 : 1)) return std::nullopt;
    return static_cast<std::int64_t>(negative ? 0 - *size : *size);
}

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
    const auto sign = [](const Decimal& x) { return x.digits.empty() ? 0 : x.negative ? -1 : 1; };
    if (sign(*this) != sign(other)) return sign(*this) <=> sign(other);
    const Decimal& a = negative ? other : *this;
    const Decimal& b = negative ? *this : other;
    const auto by_size = std::ssize(a.digits) + a.exponent <=> std::ssize(b.digits) + b.exponent;
    return by_size != 0 ? by_size : a.digits <=> b.digits;
}

}  // namespace canfdcom
