#include "io/gbk.hpp"

#include <windows.h>

#include <array>

#include "base/strings.hpp"
#include "io/windows/wide_text.hpp"

namespace canfdcom {
namespace {

UINT code_page() {
    constexpr UINT gb18030 = 54936;
    constexpr UINT gbk = 936;
    static const UINT page = ::IsValidCodePage(gb18030) != 0 ? gb18030 : gbk;
    return page;
}

std::size_t length_of_character(std::string_view text) {
    if (static_cast<unsigned char>(text[0]) < 0x80) return 1;
    return text.size() > 1 && is_digit(text[1]) ? 4 : 2;
}

}  // namespace

bool can_convert_gbk() {
    return ::IsValidCodePage(code_page()) != 0;
}

// Windows does not tell where a text fails, so it gets one character at a time.
std::string_view convert_gbk(std::string_view text, std::string& utf8) {
    while (!text.empty()) {
        const std::size_t length = length_of_character(text);
        // Code page 936 gives a meaning to these two bytes, which GB18030 does not have.
        if (length > text.size() || text[0] == '\x80' || text[0] == '\xFF') break;
        std::array<wchar_t, 2> wide{};
        const int size =
            ::MultiByteToWideChar(code_page(), MB_ERR_INVALID_CHARS, text.data(),
                                  static_cast<int>(length), wide.data(), int{wide.size()});
        if (size == 0) break;
        utf8 += narrow({wide.data(), static_cast<std::size_t>(size)});
        text.remove_prefix(length);
    }
    return text;
}

}  // namespace canfdcom
