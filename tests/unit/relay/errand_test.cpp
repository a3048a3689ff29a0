#include "relay/errand.hpp"

#include <doctest/doctest.h>

#include "relay/replay_clock.hpp"

using namespace canfdcom;

TEST_CASE("late wake-ups do not make a schedule drift, and missed turns are skipped") {
    ErrandOptions options;
    options.send = {Frame{}};
    options.every = 10ms;
    Errand errand(options);
    const Instant start{1h};
    errand.begin(start);
    for (int turn = 0; turn < 1000; ++turn)
        REQUIRE(errand.take_turn(*errand.deadline(start) + 2ms));
    CHECK(errand.deadline(start) == start + 10s);

    CHECK(errand.take_turn(start + 10s + 59ms));
    CHECK(errand.deadline(start) == start + 10s + 70ms);
}

TEST_CASE("late wake-ups do not make a replay drift") {
    ReplayClock clock;
    const Instant start{1h};
    clock.advance(0s, start);
    for (int frame = 1; frame < 1000; ++frame)
        clock.advance(frame * 10ms, clock.due_at(frame * 10ms) + 2ms);
    CHECK(clock.due_at(10s) == start + 10s);
}
