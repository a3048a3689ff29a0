#include "devices/can232/timing.hpp"

#include <doctest/doctest.h>

using namespace canfdcom;

TEST_CASE("a can232 gets its preset, or else a computed value") {
    CHECK(can232::btr_for(400'000) == 0x80FA);
    CHECK(can232::btr_for(666'667) == 0x80B6);
    CHECK(can232::btr_for(125'000) == 0x031C);
    CHECK(can232::btr_for(83'333) == 0x051C);
    CHECK_FALSE(can232::preset(83'333));
    CHECK_FALSE(can232::btr_for(900'000));
}
