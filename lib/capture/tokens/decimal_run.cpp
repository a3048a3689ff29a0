#include "capture/tokens/decimal_run.hpp"

#include <optional>

#include "base/strings.hpp"

namespace canfdcom {
namespace {

std::optional<Byte> take_number(std::string_view& text, bool allows_leading_zeros) {
    const bool is_negative = text.starts_with('-');
    const std::string_view digits = text.substr(is_negative ? 1 : 0);
    const std::size_t size = count_digits(digits);
    if (size == 0 || size > 3 || (size == 2 && digits[0] == '0' && !allows_leading_zeros))
        return std::nullopt;
    const std::string_view rest = digits.substr(size);
    const bool goes_on = !rest.empty() && (is_letter(rest[0]) || rest[0] == '_' ||
                                           (rest.size() > 1 && is_one_of(rest[0], ".:-/") &&
                                            (is_digit(rest[1]) || is_letter(rest[1]))));
    int value = 0;
    for (const char digit : digits.substr(0, size)) value = 10 * value + (digit - '0');
    if (goes_on || value > (is_negative ? 128 : 255)) return std::nullopt;
    text = rest;
    return static_cast<Byte>(is_negative ? -value : value);
}

}  // namespace

void scan_decimal(std::string_view text, bool allows_leading_zeros, HexRun& run) {
    run.rest = text;
    while (const std::optional<Byte> byte = take_number(text, allows_leading_zeros)) {
        run.bytes.push_back(*byte);
        run.rest = text;
        while (!text.empty() && (is_blank(text[0]) || text[0] == ',' || text[0] == ';'))
            text.remove_prefix(1);
        if (text.size() == run.rest.size()) break;
    }
    run.tokens = run.bytes.size();
    run.digits = run.tokens > 0 ? 2 : 0;  // as many as a byte has in hex
}

}  // namespace canfdcom
