#include "text/csv_cells.hpp"

#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::csv {
namespace {

constexpr std::size_t most_digits = 18;

constexpr auto powers_of_ten = [] {
    std::array<std::int64_t, most_digits + 1> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
}();

/// A number as digits and a power of ten. A double is too coarse for seconds since 1970.
struct Decimal {
    std::int64_t digits = 0;
    int exponent = 0;
};

std::optional<Decimal> take_decimal(std::string_view& text) {
    Decimal number;
    const auto has_room = [&] { return number.digits < powers_of_ten[most_digits - 1]; };
    std::size_t at = 0;
    for (; at < text.size() && is_digit(text[at]); ++at) {
        if (has_room()) {
            number.digits = 10 * number.digits + (text[at] - '0');
        } else {
            ++number.exponent;
        }
    }
    const bool has_point = at < text.size() && (text[at] == '.' || text[at] == ',');
    for (at += has_point ? 1 : 0; at < text.size() && is_digit(text[at]); ++at) {
        if (!has_room()) continue;
        number.digits = 10 * number.digits + (text[at] - '0');
        --number.exponent;
    }
    if (at == (has_point ? 1U : 0U)) return std::nullopt;
    text.remove_prefix(at);
    return number;
}

/// `e-06`
std::optional<int> parse_exponent(std::string_view text) {
    if (text.size() < 2 || text.size() > 5 || to_lower(text[0]) != 'e') return std::nullopt;
    const char* const end = text.data() + text.size();
    int exponent = 0;
    const auto [stop, error] = std::from_chars(&text[text[1] == '+' ? 1 : 0] + 1, end, exponent);
    return error == std::errc{} && stop == end ? std::optional{exponent} : std::nullopt;
}

/// Spreadsheets keep `="0012"` as text, and some programs forget its last quote.
std::string_view without_quotes(std::string_view cell) {
    const bool is_formula = cell.starts_with("=\"");
    if (!is_formula && (cell.size() < 2 || cell[0] != '"' || cell.back() != '"')) return cell;
    cell.remove_prefix(is_formula ? 2 : 1);
    return trim(cell.ends_with('"') ? cell.substr(0, cell.size() - 1) : cell);
}

}  // namespace

/// No cell that we read holds a quote, so quotes only group.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
    cells.clear();
    const char* const end = line.data() + line.size();
    for (const char* at = line.data();; ++at) {
        while (at != end && *at == ' ') ++at;
        const char* const start = at;
        while (at != end && *at == '"') {
            for (++at; at != end && *at++ != '"';) {
            }
        }
        while (at != end && *at != delimiter) ++at;
        const std::string_view cell = without_quotes(trim({start, at}));
        cells.emplace_back(cell.data(), cell.size());
        if (at == end) return;
    }
}

std::optional<Duration> unit_in_title(std::string_view title) {
    constexpr std::array<std::pair<std::string_view, Duration>, 6> units = {
        {{"s", 1s}, {"ms", 1ms}, {"us", 1us}, {"µs", 1us}, {"μs", 1us}, {"ns", 1ns}}};
    for (const auto& [name, unit] : units) {
        if (title.ends_with(fmt::format("[{}]", name)) ||
            title.ends_with(fmt::format("({})", name)) ||
            title.ends_with(fmt::format("_{}", name)) || title.ends_with(fmt::format(" {}", name)))
            return unit;
    }
    return std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view cell, Duration unit) {
    // The sum of two such times still fits.
    constexpr std::int64_t most = 4 * powers_of_ten[most_digits];
    const bool is_negative = cell.starts_with('-');
    cell.remove_prefix(is_negative ? 1 : 0);
    std::optional<Decimal> number = take_decimal(cell);
    const std::optional<int> exponent = cell.empty() ? 0 : parse_exponent(cell);
    if (!number || !exponent) return std::nullopt;

    int shift = number->exponent + *exponent;
    for (std::size_t i = 0; powers_of_ten[i] < unit.count(); ++i) ++shift;
    std::int64_t value = number->digits;
    const auto places = static_cast<std::size_t>(shift < 0 ? -shift : shift);
    if (shift < 0) {
        value =
            places > most_digits ? 0 : (value + powers_of_ten[places] / 2) / powers_of_ten[places];
    } else if (places > most_digits ||
               __builtin_mul_overflow(value, powers_of_ten[places], &value) || value >= most) {
        return std::nullopt;
    }
    return Duration{is_negative ? -value : value};
}

}  // namespace canfdcom::csv
