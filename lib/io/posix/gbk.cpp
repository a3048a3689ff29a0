#include "io/gbk.hpp"

#include <iconv.h>

#include <cstdint>

namespace canfdcom {
namespace {

iconv_t converter() {
    static const iconv_t from_gbk = ::iconv_open("UTF-8", "GB18030");
    return from_gbk;
}

}  // namespace

bool can_convert_gbk() {
    return reinterpret_cast<std::intptr_t>(converter()) != -1;
}

std::string_view convert_gbk(std::string_view text, std::string& utf8) {
    const std::size_t start = utf8.size();
    std::size_t room = 3 * text.size();
    utf8.resize(start + room);
    char* from = const_cast<char*>(text.data());
    char* to = utf8.data() + start;
    std::size_t left = text.size();
    ::iconv(converter(), &from, &left, &to, &room);
    utf8.resize(utf8.size() - room);
    return {from, left};
}

}  // namespace canfdcom
