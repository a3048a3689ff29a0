#include "text/encoding.hpp"

#include <iconv.h>

#include "base/strings.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::string_view replacement = "\xEF\xBF\xBD";

class Iconv {
public:
    explicit Iconv(const char* from) : handle_(::iconv_open("UTF-8", from)) {}
    Iconv(const Iconv&) = delete;
    Iconv& operator=(const Iconv&) = delete;
    ~Iconv() {
        if (is_open()) ::iconv_close(handle_);
    }

    /// Appends to `out` until the first character that is invalid or cut off, and returns the rest.
    std::string_view convert(std::string_view text, std::string& out) {
        if (!is_open()) return text;
        const std::size_t start = out.size();
        std::size_t room = 3 * text.size();
        out.resize(start + room);
        char* from = const_cast<char*>(text.data());
        char* to = out.data() + start;
        std::size_t left = text.size();
        ::iconv(handle_, &from, &left, &to, &room);
        out.resize(out.size() - room);
        return {from, left};
    }

private:
    bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

    iconv_t handle_;
};

bool is_text(Byte byte) {
    return is_printable(static_cast<char>(byte)) || byte == '\t' || byte == '\r' || byte == '\n';
}

bool is_utf8(std::string_view text) {
    while (const std::size_t length = utf8_length(text)) text.remove_prefix(length);
    return text.empty();
}

}  // namespace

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
    static Iconv little("UTF-16LE");
    static Iconv big("UTF-16BE");
    Iconv& converter = encoding_ == Encoding::utf16_little ? little : big;
    constexpr std::size_t longest_character = 4;
    std::string_view rest = converter.convert(as_text(held_), text_);
    while (rest.size() >= (at_end ? 1 : longest_character)) {
        text_ += replacement;
        rest = converter.convert(rest.substr(std::min<std::size_t>(2, rest.size())), text_);
    }
    held_.erase(held_.begin(), held_.end() - std::ssize(rest));
}

std::string to_utf8(std::string_view line) {
    if (is_utf8(line)) return std::string(line);
    static Iconv gbk("GB18030");
    std::string text;
    for (line = gbk.convert(line, text); !line.empty(); line = gbk.convert(line.substr(1), text)) {
        text += replacement;
    }
    return text;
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
