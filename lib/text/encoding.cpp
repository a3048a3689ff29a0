#include "text/encoding.hpp"

#include "base/strings.hpp"
#include "io/gbk.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::string_view replacement = "\xEF\xBF\xBD";

bool lacked_gbk = false;

void append_utf8(std::string& text, char32_t code) {
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    const unsigned lead = more == 0 ? 0 : 0xFF80U >> more;
    text += static_cast<char>(lead | code >> 6 * more);
    for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

bool is_text(Byte byte) {
    return is_printable(static_cast<char>(byte)) || byte == '\t' || byte == '\r' || byte == '\n';
}

}  // namespace

bool is_utf8(std::string_view text) {
    while (const std::size_t length = utf8_length(text)) text.remove_prefix(length);
    return text.empty();
}

std::string_view TextDecoder::decode(ByteView block) {
    if (encoding_ == Encoding::eight_bit) return as_text(block);
    append(held_, block);
    text_.clear();
    if (!encoding_ && !detect(block.empty())) return {};
    if (encoding_ == Encoding::eight_bit) return as_text(held_);
    convert_utf16(block.empty());
    return text_;
}

bool TextDecoder::detect(bool at_end) {
    if (held_.size() < utf8_mark.size() && !at_end) return false;
    const auto drop_mark = [&](std::string_view mark) {
        if (!as_text(held_).starts_with(mark)) return false;
        held_.erase(held_.begin(), held_.begin() + std::ssize(mark));
        return true;
    };
    const bool has_pair = held_.size() >= 3;
    if (drop_mark("\xFF\xFE") ||
        (has_pair && is_text(held_[0]) && held_[1] == 0 && is_text(held_[2]))) {
        encoding_ = Encoding::utf16_little;
    } else if (drop_mark("\xFE\xFF") ||
               (has_pair && held_[0] == 0 && is_text(held_[1]) && held_[2] == 0)) {
        encoding_ = Encoding::utf16_big;
    } else {
        drop_mark(utf8_mark);
        encoding_ = Encoding::eight_bit;
    }
    return true;
}

void TextDecoder::convert_utf16(bool at_end) {
    const std::size_t high_byte = encoding_ == Encoding::utf16_little ? 1 : 0;
    const auto unit_at = [&](std::size_t at) {
        return static_cast<char32_t>(held_[at + high_byte] << 8 | held_[at + 1 - high_byte]);
    };
    std::size_t at = 0;
    for (; at + 2 <= held_.size(); at += 2) {
        const char32_t unit = unit_at(at);
        const bool opens_pair = (unit & 0xFC00) == 0xD800;
        const bool has_next = at + 4 <= held_.size();
        if ((unit & 0xF800) != 0xD800) {
            append_utf8(text_, unit);
        } else if (opens_pair && !has_next && !at_end) {
            break;
        } else if (opens_pair && has_next && (unit_at(at + 2) & 0xFC00) == 0xDC00) {
            at += 2;
            append_utf8(text_, 0x10000 + ((unit & 0x3FF) << 10 | (unit_at(at) & 0x3FF)));
        } else {
            text_ += replacement;
        }
    }
    if (at_end && at < held_.size()) {
        text_ += replacement;
        ++at;
    }
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(at));
}

std::string to_utf8(std::string_view line) {
    return is_utf8(line) ? std::string(line) : from_gbk(line);
}

std::string from_windows_1252(std::string_view line) {
    // Only the bytes from 80 to 9F differ from the first code points of Unicode.
    constexpr std::u16string_view own =
        u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(own.size() == 32);
    std::string text;
    for (const Byte byte : as_bytes(line))
        append_utf8(text, byte >> 5 == 4 ? own[byte & 31] : byte);
    return text;
}

std::string from_gbk(std::string_view line) {
    const bool can_convert = can_convert_gbk();
    lacked_gbk |= !can_convert;
    std::string text;
    for (; !line.empty(); line.remove_prefix(1)) {
        if (can_convert) line = convert_gbk(line, text);
        if (line.empty()) break;
        text += static_cast<Byte>(line[0]) < 0x80 ? line.substr(0, 1) : replacement;
    }
    return text;
}

bool left_gbk_unconverted() {
    return lacked_gbk;
}

std::string normalise_text(ByteView content) {
    std::string text;
    const auto add = [&](const Line& line) { text += to_utf8(line.text) + '\n'; };
    TextDecoder decoder;
    LineSplitter splitter(2 * content.size() + 1);
    splitter.feed(decoder.decode(content), add);
    if (!content.empty()) splitter.feed(decoder.decode({}), add);
    splitter.finish(add);
    return text;
}

}  // namespace canfdcom
