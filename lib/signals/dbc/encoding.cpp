#include "signals/dbc/encoding.hpp"

#include "base/strings.hpp"
#include "text/encoding.hpp"
#include "text/line_splitter.hpp"

namespace canfdcom {
namespace {

/// How much a file's lines beyond ASCII look like each encoding.
struct Evidence {
    std::size_t utf8_lines = 0;
    std::size_t other_lines = 0;
    std::size_t chinese = 0;
    std::size_t western = 0;

    /// Nearly all Chinese characters are two high bytes. In Western text a high byte stands alone,
    /// as in °C, or two of them stand inside a word, as in Größe.
    void weigh(std::string_view line) {
        const auto byte = [&](std::size_t at) { return at < line.size() ? Byte(line[at]) : 0; };
        bool after_chinese = false;
        for (std::size_t at = 0; at < line.size(); ++at) {
            if (byte(at) < 0x80) {
                after_chinese = false;
                continue;
            }
            const bool is_in_word = at > 0 && is_letter(line[at - 1]) && byte(at) >= 0xC0 &&
                                    byte(at + 1) >= 0xC0 && byte(at + 2) < 0x80;
            if (after_chinese ? byte(at + 1) >= 0x40 : byte(at + 1) >= 0x80 && !is_in_word) {
                after_chinese = true;
                ++chinese;
                ++at;
            } else {
                ++western;
            }
        }
    }
};

template <typename OnLine>
void for_each_line(ByteView content, const OnLine& on_line) {
    const auto pass = [&](const Line& line) { on_line(line.text); };
    TextDecoder decoder;
    LineSplitter splitter(2 * content.size() + 1);
    splitter.feed(decoder.decode(content), pass);
    if (!content.empty()) splitter.feed(decoder.decode({}), pass);
    splitter.finish(pass);
}

/// Some Chinese words in GBK are valid UTF-8 too. They then spell phonetic marks and the like.
bool only_passes_for_utf8(std::string_view text) {
    bool has_odd_character = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto first = static_cast<Byte>(text[at]);
        if (first < 0x80) continue;
        if (first >= 0xE0 || ++at == text.size() || static_cast<Byte>(text[at]) < 0xA1)
            return false;
        has_odd_character |= (first >= 0xC9 && first <= 0xCD) || first >= 0xD5;
    }
    return has_odd_character;
}

bool is_ascii(std::string_view line) {
    unsigned bits = 0;
    for (const Byte byte : as_bytes(line)) bits |= byte;
    return bits < 0x80;
}

}  // namespace

std::string dbc_as_utf8(ByteView content) {
    Evidence evidence;
    std::string utf8;
    for_each_line(content, [&](std::string_view line) {
        if (is_ascii(line)) return;
        const bool fits_utf8 = is_utf8(line);
        ++(fits_utf8 ? evidence.utf8_lines : evidence.other_lines);
        if (!fits_utf8) return evidence.weigh(line);
        utf8 += line;
    });
    const bool is_hidden_gbk = evidence.other_lines == 0 && only_passes_for_utf8(utf8);
    const bool is_gbk = is_hidden_gbk || evidence.chinese > evidence.western;
    // A file that several editors have saved mixes encodings. But short GBK can pass for UTF-8.
    const bool has_utf8 = !is_gbk || (!is_hidden_gbk && evidence.utf8_lines > evidence.other_lines);

    std::string text;
    text.reserve(content.size() + 1);
    for_each_line(content, [&](std::string_view line) {
        if (is_ascii(line) || (has_utf8 && is_utf8(line))) {
            text += line;
        } else {
            text += is_gbk ? from_gbk(line) : from_windows_1252(line);
        }
        text += '\n';
    });
    return text;
}

}  // namespace canfdcom
