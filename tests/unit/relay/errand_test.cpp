#include "relay/errand.hpp"

#include <doctest/doctest.h>

#include "relay/replay_clock.hpp"

using namespace canfdcom;

TEST_CASE("late wake-ups do not make a schedule drift, and missed turns are skipped") {
    ErrandOptions options;
    options.send = {{Frame{}, 10ms}};
    Errand errand(options);
    const Instant start{1h};
    errand.begin(start);
    int sent = 0;
    const auto count = [&](const Frame& /*frame*/) { ++sent; };
    for (int turn = 0; turn < 1000; ++turn) errand.take_turn(*errand.next_turn() + 2ms, count);
    CHECK(errand.next_turn() == start + 10s);

    errand.take_turn(start + 10s + 59ms, count);
    CHECK(sent == 1001);
    CHECK(errand.next_turn() == start + 10s + 70ms);
}

TEST_CASE("each frame keeps its own period") {
    SendSchedule schedule;
    const Instant start{1h};
    const Instant end = start + 1s;
    schedule.start({{{.id = 0}, 10ms}, {{.id = 1}, 250ms}, {{.id = 2}}}, start);
    std::array<int, 3> sent{};
    while (schedule.next_turn() <= end)
        schedule.take_due(*schedule.next_turn(), end, [&](const Frame& it) { ++sent.at(it.id); });
    CHECK(sent == std::array{100, 4, 1});
}

TEST_CASE("a set-up may outlast the time-out, but by only 3 s if the port is blocked") {
    ErrandOptions options;
    options.timeout = 1s;
    Errand errand(options);
    const Instant start{1h};
    errand.wait_from(start);
    const Progress talking{.is_connected = true, .is_setting_up = true};
    const Progress blocked{.is_connected = true, .is_setting_up = true, .has_queued_bytes = true};

    CHECK_FALSE(errand.ends(blocked, start + 4s - 1ms));
    CHECK(errand.deadline(start + 1s) == start + 4s);
    CHECK_FALSE(errand.ends(talking, start + 4s));
    CHECK(errand.shortfall().empty());
    CHECK(errand.ends(blocked, start + 4s));
    CHECK_FALSE(errand.shortfall().empty());
}

TEST_CASE("late wake-ups do not make a replay drift") {
    ReplayClock clock;
    const Instant start{1h};
    clock.advance(0s, start);
    for (int frame = 1; frame < 1000; ++frame)
        clock.advance(frame * 10ms, clock.due_at(frame * 10ms) + 2ms);
    CHECK(clock.due_at(10s) == start + 10s);
}
