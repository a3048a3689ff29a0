// The pauses and time-outs of at and replay.

#include <doctest/doctest.h>

#include "fake_link.hpp"
#include "provision/at/session.hpp"
#include "provision/replay.hpp"

using namespace canfdcom;
using doctest::Contains;
using Texts = std::vector<std::string>;

namespace {

/// Returns the lines of all replies.
Texts run_at(FakeLink& link, const Texts& texts, const at::Options& options = {}) {
    at::Commands commands;
    for (const std::string& text : texts) commands.push_back({"here", text});
    Texts lines;
    at::run(link, commands, options, [&](const at::Command&, const at::Reply& reply) {
        lines.insert(lines.end(), reply.lines.begin(), reply.lines.end());
    });
    return lines;
}

/// A device of the usr kind, which fails AT+BAD and ignores AT+MUTE.
void be_usr(FakeLink& link) {
    link.on_write = [&link](ByteView bytes) {
        const std::string_view text = as_text(bytes);
        if (text.starts_with("AT+MUTE")) return;
        link.answer(5ms, text == "+++"                ? "A"
                         : text.starts_with("AT+BAD") ? "+ERR=-1\r\n"
                                                      : "+OK\r\n");
    };
}

replay::Steps record(const std::vector<std::tuple<Duration, Direction, std::string_view>>& chunks) {
    replay::Recorder recorder("capture");
    for (const auto& [time, direction, text] : chunks) {
        Chunk chunk;
        chunk.bytes = as_bytes(text);
        chunk.passage.time = time;
        chunk.passage.direction = direction;
        recorder.on_chunk(chunk);
    }
    return recorder.finish();
}

}  // namespace

TEST_CASE("a value that trails +OK belongs to its own command") {
    FakeLink link;
    link.on_write = [&](ByteView) {
        link.answer(1500ms, "\r\n+O");
        link.answer(1600ms, "K\r\n");
        link.answer(1680ms, "96");
        link.answer(1900ms, "00\r\n");
    };
    CHECK(run_at(link, {"AT+A", "AT+B"}) == Texts{"+OK", "9600", "+OK", "9600"});
}

TEST_CASE("a greeting or an echo is no reply") {
    FakeLink link;
    link.answer(0ms, "OK\r\n");
    link.on_write = [&](ByteView bytes) { link.answer(1ms, bytes); };
    CHECK_THROWS_WITH(run_at(link, {"AT+A", "AT+B"}), Contains("AT+A: no reply"));
    CHECK(link.writes.size() == 1);
}

TEST_CASE("the endless traffic of a running converter ends the first command") {
    FakeLink link;
    for (int i = 0; i < 6000; ++i) link.answer(10ms * i, "\x08\x01\x23");
    CHECK_THROWS_WITH(run_at(link, {"AT+A", "AT+B"}), Contains("neither OK nor an error"));
    CHECK(link.now() < Instant{11s});
}

TEST_CASE("the ebyte escape is serial frames within 3 s, after a silence") {
    FakeLink link;
    CHECK_THROWS_WITH(run_at(link, {"AT+A"}, {.escape = at::Escape::ebyte}), Contains("silence"));
    REQUIRE(link.writes == Texts{"+++", "AT", "\r\n"});
    CHECK(link.write_times == std::vector<Duration>{500ms, 700ms, 2200ms});
}

TEST_CASE("a bus frame that ends in A does not answer the usr escape") {
    FakeLink link;
    link.on_write = [&](ByteView) { link.answer(5ms, "DATA"); };
    CHECK_THROWS_WITH(run_at(link, {"AT+A"}, {.escape = at::Escape::usr}), Contains("'DATA'"));
    CHECK(link.writes == Texts{"+++"});
}

TEST_CASE("a device that was left in command mode takes the escape for a bad command") {
    for (const at::Escape escape : {at::Escape::ebyte, at::Escape::usr}) {
        FakeLink link;
        link.on_write = [&](ByteView bytes) {
            if (as_text(bytes).ends_with('\n'))
                link.answer(5ms, bytes.size() == 2 ? "+ERR=-1\r\n" : "+OK\r\n");
        };
        CHECK(run_at(link, {"AT+A"}, {.escape = escape}) == Texts{"+OK"});
        CHECK(link.writes.back() == std::string(at::leave_command(escape)) + "\r\n");
    }
}

TEST_CASE("command mode is left unless the device has left it") {
    FakeLink link;
    be_usr(link);
    at::Options options{.escape = at::Escape::usr};
    std::string last = "AT+ENTM\r\n";
    SUBCASE("after an error") {
        CHECK_THROWS(run_at(link, {"AT+BAD", "AT+A"}, options));
    }
    SUBCASE("once") {
        run_at(link, {"at+entm"}, options);
        last = "at+entm\r\n";
    }
    SUBCASE("after silence") {
        CHECK_THROWS(run_at(link, {"AT+MUTE"}, options));
    }
    SUBCASE("not after the silence that follows a possible restart") {
        CHECK_THROWS(run_at(link, {"AT+RELD", "AT+MUTE"}, options));
        last = "AT+MUTE\r\n";
    }
    SUBCASE("not after a restart") {
        run_at(link, {"AT+Z"}, options);
        last = "AT+Z\r\n";
    }
    SUBCASE("not with --stay") {
        options.stay = true;
        run_at(link, {"AT+A"}, options);
        last = "AT+A\r\n";
    }
    CHECK(link.writes.back() == last);
}

TEST_CASE("replay keeps a capture's pauses, but not a person's") {
    const replay::Steps steps = record({{0ms, Direction::sent, "+"},
                                        {1ms, Direction::sent, "++"},
                                        {301ms, Direction::sent, "AT"},
                                        {310ms, Direction::received, "O"},
                                        {311ms, Direction::received, "K"},
                                        {60s, Direction::sent, "save"}});
    REQUIRE(steps.size() == 2);
    FakeLink link;
    link.on_write = [&](ByteView bytes) { link.answer(10ms, as_text(bytes) == "AT" ? "OK" : ""); };
    using enum replay::Result::Verdict;
    CHECK(replay::play(link, steps[0], steps[1].bursts[0].pause, 2s).verdict == same);
    CHECK(replay::play(link, steps[1], 0s, 2s).verdict == same);
    CHECK(link.writes == Texts{"+++", "AT", "save"});
    CHECK(link.write_times == std::vector<Duration>{0ms, 300ms, 2310ms});
}

TEST_CASE("replay sends no more of a step once the answer is wrong") {
    const replay::Steps steps = record({{0ms, Direction::sent, "unlock"},
                                        {1s, Direction::sent, "write"},
                                        {2s, Direction::received, "OK"}});
    FakeLink link;
    link.on_write = [&](ByteView) { link.answer(10ms, "NO"); };
    CHECK(replay::play(link, steps[0], 0s, 2s).verdict == replay::Result::Verdict::differs);
    CHECK(link.writes == Texts{"unlock"});
}

TEST_CASE("a capture that is too large to hold is refused") {
    const std::string block(replay::most_bytes, 'x');
    CHECK_THROWS_WITH(record({{0s, Direction::sent, block}, {1s, Direction::received, "x"}}),
                      Contains("limit of 1024 KiB"));
}
