#include "capture/tokens/hex_run.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "capture/tokens/decimal_run.hpp"
#include "capture/tokens/stamp.hpp"
#include "capture/tokens/text_column.hpp"

namespace canfdcom {
namespace {

constexpr CharSet separators{" \t,;:-{}|'\""};

struct Token {
    std::string_view digits;  // empty if there is no token
    std::size_t size = 0;     // with prefix and suffix
    bool prefixed = false;
};

std::size_t prefix_length(std::string_view text) {
    if (text.size() >= 2 && (text[0] == '0' || text[0] == '\\') && to_lower(text[1]) == 'x')
        return 2;
    return text.starts_with('$') || text.starts_with('%') ? 1 : 0;
}

/// "Decade" and "Face" are words.
inline bool is_capitalised(std::string_view digits) {
    return static_cast<unsigned>(digits[0] - 'A') < 6 &&
           std::ranges::all_of(digits.substr(1), [](char c) { return c >= 'a'; });
}

/// From the end, since a dump's short row has many blanks before its text.
bool is_all_blank(std::string_view text) {
    return std::all_of(text.rbegin(), text.rend(), [](char c) { return is_blank(c); });
}

Token read_token(std::string_view text) {
    const std::size_t start = prefix_length(text);
    std::size_t end = start;
    while (end < text.size() && is_hex(text[end])) ++end;
    // In 0xAA0xC8 the second 0 belongs to the next prefix.
    const bool runs_into_prefix =
        start > 0 && end > start + 1 && prefix_length(text.substr(end - 1)) == 2;
    if (runs_into_prefix) --end;
    const std::string_view digits = text.substr(start, end - start);
    if (digits.size() == 2 && start == 0 && end < text.size() && to_lower(text[end]) == 'h') ++end;
    if (!runs_into_prefix && end < text.size() && word_characters.has(text[end])) return {};
    if (digits.size() > 1 && digits.size() % 2 != 0) return {};
    if (digits.size() > 2 && start == 0 && is_capitalised(digits)) return {};
    return {digits, end, start > 0};
}

class Scanner {
public:
    Scanner(HexRun& run, std::string_view text, Habits& habits)
        : run_(run), text_(text), habits_(habits) {}

    void scan() {
        // Nearly all hex is pairs with one space between them.
        if (text_.size() > 5 && text_[2] == ' ' && text_[5] == ' ' &&
            hex_pair_value(text_.data()) <= 0xFF && hex_pair_value(&text_[3]) <= 0xFF) {
            add({text_.substr(0, 2), 2});
            text_.remove_prefix(2);
            first_gap_ = 1;
            take_more_pairs(' ');
        }
        while (!text_.empty() && take_token()) {
        }
        run_.rest = text_;
        if (run_.column == HexRun::Column::none && run_.tokens > 0 && !is_all_blank(text_))
            look_back_for_column();
        if (run_.column == HexRun::Column::none && dash_.count > 0) look_back_for_note();
        habits_.has_dotted_hex |= is_dotted_ && run_.tokens > 4;
    }

private:
    /// Takes the tokens that are as wide as the last one, and have `lead` before and after them.
    /// The lead is a separator and any prefix.
    void take_more_like(std::string_view lead) {
        if (lead.size() == 1 && width_ == 2) return take_more_pairs(lead[0]);
        const std::size_t stride = lead.size() + width_;
        const std::size_t size = width_ / 2;
        const std::size_t before = run_.bytes.size();
        run_.bytes.resize(before + std::min(text_.size() / 2, batch));
        Byte* out = run_.bytes.data() + before;
        const Byte* const out_end = run_.bytes.data() + run_.bytes.size();
        const char* at = text_.data();
        const char* const end = at + text_.size();
        std::size_t count = 0;
        for (; static_cast<std::size_t>(end - at) >= stride &&
               size <= static_cast<std::size_t>(out_end - out);
             at += stride, out += size, ++count) {
            unsigned flaws =
                at[0] != lead[0] || (at + stride != end && at[stride] != lead[0]) ? 0x100 : 0;
            for (std::size_t i = 1; i < lead.size(); ++i) flaws |= at[i] != lead[i] ? 0x100 : 0;
            for (std::size_t i = 0; i < size; ++i) {
                const unsigned byte = hex_pair_value(at + lead.size() + 2 * i);
                out[i] = static_cast<Byte>(byte);
                flaws |= byte;
            }
            if (flaws > 0xFF || (size > 1 && is_capitalised({at + lead.size(), width_}))) break;
        }
        run_.bytes.resize(before + count * size);
        for (std::size_t i = 0; size > 1 && i < count; ++i) add_group(before + i * size);
        run_.tokens += count;
        text_ = {at, end};
    }

    /// The same for the commonest case, in a third of the time.
    void take_more_pairs(char separator) {
        if (!text_.starts_with(separator)) return;
        std::array<Byte, batch> bytes;
        const std::size_t most = std::min(text_.size() / 3, batch);
        const char* at = text_.data();
        const char* const end = at + text_.size();
        std::size_t count = 0;
        for (; count < most; ++count, at += 3) {
            const unsigned byte = hex_pair_value(at + 1);
            if (byte > 0xFF || (at + 3 != end && at[3] != separator)) break;
            bytes[count] = static_cast<Byte>(byte);
        }
        append(run_.bytes, {bytes.data(), count});
        run_.tokens += count;
        text_ = {at, end};
    }

    void add_group(std::size_t start) {
        HexRun::Group& group = run_.groups.emplace_back();
        group.start = start;
        group.size = width_ / 2;
    }

    std::size_t separator_length() const {
        if (is_dotted_) return text_.starts_with('.') ? 1 : 0;
        constexpr std::string_view closers = "]>)";
        constexpr std::string_view openers = "[<(";
        if (!separators.has(text_[0])) {
            const std::size_t kind = width_ == 2 ? closers.find(text_[0]) : std::string_view::npos;
            const std::size_t gap = text_.substr(1).starts_with(' ') ? 2 : 1;
            const bool reopens =
                kind < openers.size() && text_.substr(gap).starts_with(openers[kind]);
            return reopens ? gap + 1 : 0;
        }
        std::size_t size = std::min(text_.find_first_not_of(' ', 1), text_.size());
        while (size < text_.size() && separators.has(text_[size])) {
            const bool starts_comment = text_[size] == ';' && !has_semicolons_;
            if (starts_comment) break;
            ++size;
        }
        return size;
    }

    bool take_token() {
        const std::size_t gap = run_.tokens == 0 ? 0 : separator_length();
        const std::string_view separator = text_.substr(0, gap);
        const std::string_view next = text_.substr(gap);
        const Token token = read_token(next);
        if (token.digits.empty() || (run_.tokens > 0 && gap == 0 && !token.prefixed)) return false;
        const bool is_wide =
            gap > std::max<std::size_t>(first_gap_, 1) || separator.ends_with('\t');
        if (run_.tokens > 0) {
            if ((is_wide || token.digits.size() != width_) &&
                take_column(text_, run_.bytes.size(), true))
                return false;
            if (!separator.empty() && is_blank(separator.back()) && starts_stamp(next, token))
                return false;
            // xxd -e aligns a last, short word on the right.
            habits_.swaps_groups |= width_ == 8 && gap > 1 && gap + token.digits.size() == 9;
            if (is_wide) wide_gap_ = {text_, run_.bytes.size()};
            if (first_gap_ > 0 && dash_.count == 0 && !has_dashes_ && is_spaced_dash(separator))
                dash_ = {text_, run_.bytes.size(), run_.tokens};
            has_dashes_ |= first_gap_ == 0 && is_spaced_dash(separator);
            if (first_gap_ == 0) first_gap_ = gap;
            run_.has_colons |= separator == ":";
            has_semicolons_ |= separator.starts_with(';');
        }
        add(token);
        const std::string_view lead{text_.data(), token.digits.data()};
        text_ = next.substr(token.size);
        if (width_ < 2 || run_.tokens < 2 || word_characters.has(lead[0])) return true;
        if (gap <= first_gap_ && !separator.ends_with('\t') && (has_dashes_ || gap < 3)) {
            take_more_like(lead);
        } else if (first_gap_ == 1 && width_ == 2) {
            take_more_pairs(' ');
        }
        return true;
    }

    bool starts_stamp(std::string_view text, const Token& token) const {
        return token.size < text.size() && !is_blank(text[token.size]) && take_stamp(text, habits_);
    }

    void add(const Token& token) {
        if (run_.tokens++ == 0) run_.digits = token.digits.size();
        run_.prefixed |= token.prefixed;
        width_ = token.digits.size();
        run_.lone_digits += width_ == 1 ? 1 : 0;
        if (width_ == 1) run_.bytes.push_back(static_cast<Byte>(hex_value(token.digits[0])));
        if (width_ > 2) add_group(run_.bytes.size());
        for (std::size_t i = 0; i + 1 < width_; i += 2)
            run_.bytes.push_back(static_cast<Byte>(hex_pair_value(&token.digits[i])));
    }

    /// Ends the run after `count` bytes if `text` is their column.
    bool take_column(std::string_view text, std::size_t count, bool fully) {
        const ByteView bytes = ByteView{run_.bytes}.first(count);
        bool as_written = renders(text, bytes, fully);
        bool swapped = false;
        if (!run_.groups.empty() && count <= most_swapped_bytes &&
            !(as_written && habits_.keeps_groups)) {
            run_.swap_groups();
            swapped = renders(text, bytes, fully);
            const bool is_swapped_in_place = swapped && as_written && renders_in_place(text, bytes);
            run_.swap_groups();
            if (swapped && as_written && is_swapped_in_place != renders_in_place(text, bytes)) {
                as_written = !is_swapped_in_place;
                swapped = is_swapped_in_place;
            }
        }
        if (!as_written && !swapped) return false;
        habits_.keeps_groups |= !swapped && run_.groups.size() > 2 && !habits_.swaps_groups;
        end_at(count, as_written && swapped ? HexRun::Column::either_order
                      : as_written          ? HexRun::Column::as_written
                                            : HexRun::Column::swapped);
        return true;
    }

    void end_at(std::size_t count, HexRun::Column column) {
        run_.bytes.resize(count);
        while (!run_.groups.empty() && run_.groups.back().start >= count) run_.groups.pop_back();
        run_.column = column;
        run_.rest = text_ = {};
    }

    /// The run has stopped at something that is no hex; a column may have begun with what is.
    void look_back_for_column() {
        constexpr std::size_t most_pairs = 6;
        const std::size_t count = run_.bytes.size();
        const bool is_set_apart = is_blank(text_[0]) || text_[0] == '|';
        if (is_set_apart && take_column(text_, count, false)) return;
        if (wide_gap_.count > 0 && take_column(wide_gap_.text, wide_gap_.count, false)) return;
        const bool all_pairs = run_.groups.empty() && !run_.prefixed && width_ == 2 &&
                               first_gap_ == 1 && !is_dotted_ && trim(text_).size() <= 8 * count;
        for (std::size_t back = 1; all_pairs && back <= most_pairs && back + 1 < count; ++back) {
            const std::string_view text{text_.data() - 3 * back, text_.data() + text_.size()};
            if (text.data() < origin_ || !is_blank(text[0])) break;
            if (take_column(text, count - back, true)) return;
        }
        if ((text_.starts_with("  ") || text_.starts_with('\t')) &&
            resembles_text_column(text_, count)) {
            end_at(count, HexRun::Column::either_order);
        }
    }

    static bool is_spaced_dash(std::string_view separator) {
        return separator.size() >= 3 && is_blank(separator[0]) && is_blank(separator.back()) &&
               separator.contains('-');
    }

    /// In `AA-C2-55 - 02A1 pump`, what follows the dash only starts like hex.
    void look_back_for_note() {
        const bool differs = !is_all_blank(text_) || width_ != run_.digits;
        if (!differs || run_.tokens > dash_.tokens + 2) return;
        end_at(dash_.count, HexRun::Column::none);
        run_.tokens = dash_.tokens;
        run_.rest = dash_.text;
    }

    /// Making room for a whole long line at each of its gaps would cost quadratic time.
    static constexpr std::size_t batch = 256;
    static constexpr std::size_t most_swapped_bytes = 256;

    HexRun& run_;
    std::string_view text_;
    const char* origin_ = text_.data();
    Habits& habits_;
    std::size_t first_gap_ = 0;
    std::size_t width_ = 0;
    bool has_semicolons_ = false;
    bool has_dashes_ = false;
    bool is_dotted_ = starts_with_dotted_hex(text_, habits_);

    /// A gap where the run may prove to have ended.
    struct Gap {
        std::string_view text;
        std::size_t count = 0;  // of the bytes before it
        std::size_t tokens = 0;
    };
    Gap wide_gap_;
    Gap dash_;
};

}  // namespace

void HexRun::clear() {
    bytes.clear();
    groups.clear();
    tokens = digits = lone_digits = 0;
    prefixed = has_colons = false;
    column = Column::none;
    rest = {};
}

void HexRun::scan(std::string_view text, Habits& habits) {
    clear();
    if (habits.radix == Habits::Radix::hex) {
        Scanner(*this, text, habits).scan();
    } else {
        scan_decimal(text, habits.radix == Habits::Radix::decimal, *this);
    }
}

void HexRun::swap_groups() {
    for (const auto& [start, size] : groups)
        std::ranges::reverse(std::span{bytes}.subspan(start, size));
}

bool starts_with_dotted_hex(std::string_view text, const Habits& habits) {
    if (text.size() < 5 || text[2] != '.') return false;
    std::size_t pairs = 0;
    bool has_letter = false;
    bool has_leading_zero = false;
    do {
        text.remove_prefix(pairs > 0 ? 1 : 0);
        if (text.size() < 2 || hex_pair_value(text.data()) > 0xFF ||
            (text.size() > 2 && word_characters.has(text[2])))
            return false;
        has_letter |= (text[0] | text[1]) >= '@';
        has_leading_zero |= text[0] == '0';
        text.remove_prefix(2);
        if (++pairs > 4) return true;
    } while (text.size() > 1 && text[0] == '.' && is_hex(text[1]));
    if (has_letter || (pairs == 4 && has_leading_zero)) return true;
    return habits.has_dotted_hex && (trim(text).empty() || trim_left(text).starts_with('('));
}

}  // namespace canfdcom
