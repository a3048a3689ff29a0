#include "relay/task.hpp"

#include <doctest/doctest.h>

#include "relay/replay_clock.hpp"

using namespace canfdcom;

TEST_CASE("late wake-ups do not make a schedule drift, and missed turns are skipped") {
    TaskOptions options;
    options.send = {{Frame{}, 10ms}};
    Task task(options);
    const Instant start{1h};
    task.begin(start);
    int sent = 0;
    const auto count = [&](const Frame& /*frame*/) { ++sent; };
    for (int turn = 0; turn < 1000; ++turn) task.take_turn(*task.next_turn() + 2ms, count);
    CHECK(task.next_turn() == start + 10s);

    task.take_turn(start + 10s + 59ms, count);
    CHECK(sent == 1001);
    CHECK(task.next_turn() == start + 10s + 70ms);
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
    TaskOptions options;
    options.timeout = 1s;
    Task task(options);
    const Instant start{1h};
    task.wait_from(start);
    const Progress talking{.is_connected = true, .is_setting_up = true};
    const Progress blocked{.is_connected = true, .is_setting_up = true, .has_queued_bytes = true};

    CHECK_FALSE(task.ends(blocked, start + 4s - 1ms));
    CHECK(task.deadline(start + 1s) == start + 4s);
    CHECK_FALSE(task.ends(talking, start + 4s));
    CHECK(task.shortfall().text.empty());
    CHECK(task.ends(blocked, start + 4s));
    CHECK_FALSE(task.shortfall().text.empty());
}

TEST_CASE("late wake-ups do not make a replay drift") {
    ReplayClock clock;
    const Instant start{1h};
    clock.advance(0s, start);
    for (int frame = 1; frame < 1000; ++frame)
        clock.advance(frame * 10ms, clock.due_at(frame * 10ms) + 2ms);
    CHECK(clock.due_at(10s) == start + 10s);
}
