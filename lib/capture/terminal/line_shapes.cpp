#include "capture/terminal/line_shapes.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

/// Fewer bytes than this may be a count or a word, so the parser must judge them.
constexpr std::size_t fewest_bytes = 3;
constexpr std::size_t most_shapes = 4;

/// Null if the line does not start with `prefix`. No prefix holds the LF that ends the line.
const char* skip_prefix(const char* line, std::string_view prefix) {
    for (const char c : prefix) {
        if (*line++ != c) return nullptr;
    }
    return line;
}

/// Takes the rest of the line and returns how many bytes it has, if it is pairs; otherwise zero.
std::size_t take_pairs(const char*& at, Byte* const bytes) {
    Byte* out = bytes;
    unsigned byte = hex_pair_value(at);
    while (byte <= 0xFF) {
        *out++ = static_cast<Byte>(byte);
        if (at[2] != ' ') {
            at += 2;
            break;
        }
        byte = hex_pair_value(at += 3);
    }
    at += *at == '\r' ? 1 : 0;
    return *at++ == '\n' ? out - bytes : 0;
}

}  // namespace

void LineShapes::learn(std::string_view text, const LogLine& line, const Habits& habits) {
    if (habits.has_left_arrows != had_left_arrows_) clear();  // `->` has changed its meaning
    had_left_arrows_ = habits.has_left_arrows;
    const std::size_t count = line.run.bytes.size();
    const std::size_t marks = text.size() - line.data_text.size();
    const bool is_plain = count >= fewest_bytes && line.run.digits == 2 && line.offset.empty() &&
                          line.data_text.size() >= 3 * count - 1 &&
                          line.data_text.size() <= 3 * count && line.data_text[2] == ' ';
    if (!is_plain || (marks > 0 && habits.lengths.are_possible())) return;

    const std::size_t stamp_at = line.stamp ? line.stamp_text.data() - text.data() : marks;
    const std::size_t stamp_end = stamp_at + (line.stamp ? line.stamp_text.size() : 0);
    // Digits before the stamp might become part of the next one.
    if (line.stamp && std::ranges::any_of(text.substr(0, stamp_at), is_digit)) return;
    if (shapes_.size() == most_shapes) clear();
    shapes_.push_back({std::string(text.substr(0, stamp_at)),
                       line.stamp ? std::optional{line.stamp->kind} : std::nullopt,
                       std::string(text.substr(stamp_end, marks - stamp_end)), line.direction,
                       line.stated_length});
}

bool LineShapes::take(std::string_view& text, Habits& habits, Match& match, Byte* bytes) const {
    if (text.empty()) return false;
    const char* const end = text.data() + text.size();
    for (const Shape& shape : shapes_) {
        const char* at = skip_prefix(text.data(), shape.before_stamp);
        if (at == nullptr) continue;
        match.stamp.reset();
        if (shape.stamp) {
            std::string_view rest{at, end};
            match.stamp = take_stamp(rest, habits);
            at = match.stamp ? skip_prefix(rest.data(), shape.after_stamp) : nullptr;
            if (at == nullptr) continue;
            if (match.stamp->kind == Stamp::Kind::seconds &&
                shape.stamp == Stamp::Kind::since_previous)
                match.stamp->kind = Stamp::Kind::since_previous;
        }
        match.count = take_pairs(at, bytes);
        if (match.count < std::max(fewest_bytes, shape.stated_length)) continue;
        habits.stated_lengths.kept += shape.stated_length > 0 ? 1 : 0;
        match.direction = shape.direction;
        text = {at, end};
        return true;
    }
    return false;
}

}  // namespace canfdcom
