#include "io/ports/telnet.hpp"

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
