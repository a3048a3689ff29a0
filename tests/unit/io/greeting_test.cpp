#include "io/ports/greeting.hpp"

#include <doctest/doctest.h>

using namespace canfdcom;

TEST_CASE("a telnet greeting that trickles in is never taken for raw data") {
    const Bytes greeting = {0xFF, 0xFB, 0x03, 0xFF, 0xFD, 0x03};
    for (std::size_t size = 1; size < greeting.size(); ++size) {
        CHECK(judge_greeting(ByteView{greeting}.first(size), false) == Greeting::unsure);
    }
    CHECK(judge_greeting(greeting, false) == Greeting::telnet);
}

TEST_CASE("telnet changes FF, and what follows a carriage return") {
    CHECK(telnet_would_change(Bytes{0x01, 0xFF}));
    CHECK(telnet_would_change(Bytes{0x0D, 0x00}));
    CHECK(telnet_would_change(Bytes{0x0D, 0x0A}));
    CHECK_FALSE(telnet_would_change(Bytes{'V', 0x0D, 'C', 0x0D}));
}

TEST_CASE("no part of a browser's greeting is taken for raw data") {
    using namespace std::string_view_literals;
    for (const auto text : {"POST / HTTP/1.1"sv, "OPTIONS /x"sv, "\x16\x03\x01\x02\x00\x01"sv}) {
        for (std::size_t size = 1; size <= greeting_size; ++size)
            CHECK(judge_client_greeting(as_bytes(text.substr(0, size)), false) != Greeting::raw);
        CHECK(judge_client_greeting(as_bytes(text.substr(0, greeting_size)), true) ==
              (text[0] == 0x16 ? Greeting::tls : Greeting::http));
    }
    CHECK(judge_client_greeting(as_bytes("O\r"), false) == Greeting::raw);
    CHECK(judge_client_greeting(as_bytes("P"), true) == Greeting::raw);
}
