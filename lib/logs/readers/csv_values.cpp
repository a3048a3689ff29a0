#include "logs/readers/csv_values.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "text/encoding.hpp"

namespace canfdcom::logs {
namespace {

struct Words {
    std::string_view words;
    void (*apply)(Traits&);
};

// A word comes before any that it starts with.
constexpr std::array<Words, 11> known_words = {{
    {"canfd加速 加速 brs", [](Traits& traits) { traits.fd = traits.brs = true; }},
    {"canfd fd", [](Traits& traits) { traits.fd = true; }},
    {"esi", [](Traits& traits) { traits.fd = traits.esi = true; }},
    {"extended extend ext xtd 扩展", [](Traits& traits) { traits.extended = true; }},
    {"standard std 标准", [](Traits& traits) { traits.extended = false; }},
    {"remote rtr 远程", [](Traits& traits) { traits.remote = true; }},
    {"error err 错误", [](Traits& traits) { traits.error = true; }},
    {"received receive recv rx in 接收 收",
     [](Traits& traits) { traits.direction = Direction::received; }},
    {"transmitted transmit sent send tx out 发送 发",
     [](Traits& traits) { traits.direction = Direction::sent; }},
    {"data frame classic can2.0a can2.0b can2.0 can 数据 帧 成功", [](Traits& /*traits*/) {}},
    {"- _ , | / + ( )", [](Traits& /*traits*/) {}},
}};

bool take_known_word(std::string_view& text, Traits& traits) {
    for (const auto& [words, apply] : known_words) {
        for (std::string_view rest = words; !rest.empty();) {
            const std::string_view word = take_word(rest);
            if (!text.starts_with(word)) continue;
            text.remove_prefix(word.size());
            apply(traits);
            return true;
        }
    }
    return false;
}

bool read_base64(std::string_view text, Bytes& bytes) {
    static constexpr auto values = [] {
        constexpr std::string_view digits =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        std::array<Byte, 256> table{};
        table.fill(0xFF);
        for (Byte i = 0; i < 64; ++i) table[static_cast<Byte>(digits[i])] = i;
        return table;
    }();
    if (text.size() % 4 != 0) return false;
    unsigned bits = 0;
    unsigned count = 0;
    for (const char digit : text.substr(0, text.find_last_not_of('=') + 1)) {
        const unsigned value = values[static_cast<Byte>(digit)];
        if (value >= 64) return false;
        bits = (bits << 6 | value) & 0xFFFF;
        count += 6;
        if (count >= 8) bytes.push_back(static_cast<Byte>(bits >> (count -= 8)));
    }
    return true;
}

constexpr bool separates_items(char c) {
    return c == ' ' || (!is_digit(c) && !is_letter(c) && is_one_of(c, "\t,;:-[]{}"));
}

}  // namespace

bool read_traits(std::string_view cell, Traits& traits) {
    const std::string text = to_lower(to_utf8(cell));
    for (std::string_view rest = text; !rest.empty(); rest = trim_left(rest)) {
        if (!take_known_word(rest, traits)) return false;
    }
    return true;
}

std::optional<bool> parse_flag(std::string_view cell) {
    const auto is = [&](std::string_view word) { return equals_any_case(cell, word); };
    if (is("0") || is("false") || cell.empty() || is("no") || is("n") || is("-") || is("否"))
        return false;
    if (is("1") || is("true") || is("yes") || is("y") || is("x") || is("是")) return true;
    return std::nullopt;
}

bool take_hex_mark(std::string_view& cell) {
    if (cell.size() > 2 && cell[0] == '0' && to_lower(cell[1]) == 'x') {
        cell.remove_prefix(2);
    } else if (cell.size() > 1 && to_lower(cell.back()) == 'h') {
        cell.remove_suffix(1);
    } else {
        return false;
    }
    return true;
}

bool proves_hex(std::string_view number) {
    const bool is_marked = take_hex_mark(number);
    if (number.empty() || !std::ranges::all_of(number, is_hex)) return false;
    return is_marked || count_digits(number) < number.size() ||
           (number.size() > 1 && number[0] == '0');
}

std::optional<std::string> ungroup_digits(std::string_view number) {
    constexpr std::size_t group = 3;
    const std::size_t first = count_digits(number);
    if (first == 0 || first > group || number[0] == '0') return std::nullopt;
    std::string digits(number.substr(0, first));
    for (number.remove_prefix(first); !number.empty(); number.remove_prefix(1 + group)) {
        if (!is_one_of(number[0], ",. '") || count_digits(number.substr(1)) != group)
            return std::nullopt;
        digits += number.substr(1, group);
    }
    return digits;
}

std::string_view take_list_item(std::string_view& cell) {
    if (cell.size() >= 2 && cell[1] == '|' && to_lower(cell[0]) == 'x') cell.remove_prefix(2);
    const char* at = cell.data();
    const char* const end = at + cell.size();
    while (at != end && separates_items(*at)) ++at;
    const char* const start = at;
    while (at != end && !separates_items(*at)) ++at;
    cell = {at, end};
    return {start, at};
}

bool read_bytes(std::string_view cell, unsigned base, Bytes& bytes) {
    if (base == 64) return read_base64(cell, bytes);
    // Most cells are pairs with one space between them.
    while (base == 16 && is_hex_byte(cell.substr(0, 2)) && (cell.size() == 2 || cell[2] == ' ')) {
        bytes.push_back(static_cast<Byte>(hex_pair_value(cell.data())));
        if (cell.size() == 2) return true;
        cell.remove_prefix(3);
    }
    for (auto item = take_list_item(cell); !item.empty(); item = take_list_item(cell)) {
        const bool is_in_hex = take_hex_mark(item) || base == 16;
        if (is_in_hex && item.size() % 2 == 0) {
            for (std::size_t i = 0; i < item.size(); i += 2) {
                const unsigned byte = hex_pair_value(&item[i]);
                if (byte > 0xFF) return false;
                bytes.push_back(static_cast<Byte>(byte));
            }
            continue;
        }
        const std::uint32_t byte = parse_number(item, is_in_hex ? 16 : 10).value_or(0x100);
        if (byte > 0xFF || (is_in_hex && item.size() > 1)) return false;
        bytes.push_back(static_cast<Byte>(byte));
    }
    return true;
}

std::optional<Timestamp> TableClock::read(std::string_view date_cell, std::string_view cell) {
    std::optional<Date> date = take_date(cell, order_);
    if (date && !cell.empty()) cell = trim_left(cell.substr(1));
    if (!date) date = take_date(date_cell, order_);
    std::optional<Duration> time = take_time_of_day(cell);
    if (!time) return std::nullopt;
    if (cell.starts_with(':') || cell.starts_with(',')) {
        cell.remove_prefix(1);
        *time += take_fraction(cell);
    }
    if (cell.starts_with('.') || cell.starts_with(':')) {  // `10:00:00.010.5`
        cell.remove_prefix(1);
        *time += take_fraction(cell) / 1000;
    }
    const bool is_pm = equals_any_case(trim(cell), "pm");
    if (is_pm || equals_any_case(trim(cell), "am")) time = *time % 12h + (is_pm ? 12h : 0h);
    if (date) return equals_any_case(cell, "z") ? utc_time(*date, *time) : local_time(*date, *time);
    return days_.since_first_midnight(*time);
}

}  // namespace canfdcom::logs
