#include "text/encoding.hpp"

#include <doctest/doctest.h>

#include <string>

#include "text/time_stamp.hpp"

using namespace canfdcom;
using namespace std::string_view_literals;

namespace {

std::string decode_in_pieces(std::string_view content, std::size_t piece) {
    TextDecoder decoder;
    std::string text;
    for (std::size_t at = 0; at < content.size(); at += piece) {
        text += decoder.decode(as_bytes(content.substr(at, piece)));
    }
    return text += decoder.decode({});
}

}  // namespace

TEST_CASE("UTF-16 is read wherever its blocks end") {
    for (std::size_t piece = 1; piece <= 5; ++piece) {
        CHECK(decode_in_pieces("\xFF\xFEz\0\xE9\0\xD1\x53\x3D\xD8\x97\xDE"sv, piece) == "zé发🚗");
        CHECK(decode_in_pieces("\xFE\xFF\0z\0\xE9\x53\xD1\xD8\x3D\xDE\x97"sv, piece) == "zé发🚗");
        // Each half of a pair alone, and half a character at the end.
        CHECK(decode_in_pieces("\xFF\xFE\x3D\xD8z\0\x97\xDEz"sv, piece) == "\uFFFDz\uFFFD\uFFFD");
    }
}

TEST_CASE("GBK is converted, and only a bad character is replaced") {
    CHECK(to_utf8("\xB7\xA2 \xFF z\xCA\xD5\xCA") == "发 \uFFFD z收\uFFFD");
    CHECK_FALSE(left_gbk_unconverted());
}

TEST_CASE("a local time after 2038 comes back as it was") {
    const Timestamp time = local_time({.year = 2107, .month = 3, .day = 14}, 9h + 26min + 53s);
    CHECK(format_local_time(time) == "2107-03-14 09:26:53.000000");
    CHECK(std::chrono::abs(time - 4'329'538'013s) <= 14h);
}
