#include "codec/layout/line_pattern.hpp"

#include <doctest/doctest.h>

#include "base/error.hpp"
#include "traffic.hpp"

namespace canfdcom::layout {
namespace {

/// The frame, or the reason why there is none.
std::string read(std::string_view pattern, std::string_view line, const FrameType& type = {}) {
    LineValues values;
    const LineMatch match = LinePattern(pattern, type).match(line, values);
    if (!match.fits()) return "no fit";
    const std::string frame = test::spell({values.frame});
    return match.is_frame() ? frame.substr(0, frame.find(' ')) : std::string(match.reason);
}

LineValues values_of(std::string_view pattern, std::string_view line) {
    LineValues values;
    REQUIRE(LinePattern(pattern).match(line, values).is_frame());
    return values;
}

}  // namespace

TEST_CASE("line patterns read the lines that programs write") {
    const std::vector<std::array<std::string_view, 3>> cases = {
        {"{time:ms} {id} {length} {data}", "90220  C7  2  9 F1 ", "0C7#09F1"},
        {"{bus} {id} {extended:|X} {length} {data} {time} {direction}",
         " 0    000000C7         2  09  F1    17.010000 R", "0C7#09F1"},
        {"{bus} {id} {extended:|X} {length} {data} {time} {direction}",
         " 0    000000C7 X       0    17.010000 R", "000000C7#"},
        {"{time} {bus} {*} {id} {length} {data} {*} {text}",
         "11,010000\t1\t00000004\t0C7\t2\t09 F1   \t00000000\t  a b", "0C7#09F1"},
        {"{*}T{time:hhmmss};{extended:0|1};{id};{data}", "04T091011260;1;7b;0102", "0000007B#0102"},
        {"{time} -> {extended:Standard|Extended} ID: {id} DLC: {length} Data: {data}",
         "09:10:11.010 -> Standard ID: 0x0C7       DLC: 2  Data: 0x09 0xF1", "0C7#09F1"},
        {"{time:ms};{direction};{id};{length};{data}", "7010;RX;0xC7;2;0x09;0xF1;", "0C7#09F1"},
        {"{time:ms};{direction};{id};{length};{data};", "7010;RX;0xC7;0;", "0C7#"},
        {"{time} {bus}{direction}{extended:11|29} {id} {data}", "17.01 1R29 0C7 09", "000000C7#09"},
        {"({time}) {direction}{bus} {id} [{length}] {data}", "(31.11) RX0 C7 [1] 09", "0C7#09"},
        {"{id:dec},{data:dec}", "2047,1,255", "7FF#01FF"},
        {"{id:3|8}#{data}", "00000123#1122", "00000123#1122"},
        {"{id} {data} {time:ms}", "800 11 22 33", "00000800#1122"},
        {"{{{id}}}", "{12}", "012#"},
    };
    for (const auto& [pattern, line, frame] : cases) CHECK(read(pattern, line) == frame);
}

TEST_CASE("line patterns tell a line of another shape from one that is wrong") {
    const std::vector<std::array<std::string_view, 3>> cases = {
        {"{id} {length} {data}", "CAN init ok", "no fit"},
        {"{id} {length} {data}", "123 2 11 2G", "no fit"},
        {"{id} {length} {data}", "123 2 11 2233", "no fit"},
        {"{id:8} {data}", "1234567 11", "no fit"},
        {"{*};{id};{data}", "a;g;123;11", "no fit"},
        {"{id} {length} {data}", "123 2 11", "fewer data bytes than the length says"},
        {"{id} {length} {data}", "123 1 11 22", "more data than the length says"},
        {"{id} {data}", "20000000 11", "the ID is above 1FFFFFFF"},
        {"{id} {data}", "10000000000000000123 11", "the ID is above 1FFFFFFF"},
        {"{id:3|8} {data}", "800 11", "a standard ID is at most 7FF"},
        {"{id} {data}", "123 112", "a data byte is too large or lacks a digit"},
        {"{id} {data:2}", "123 11 2 33", "a data byte is too large or lacks a digit"},
        {"{id} {data:dec}", "123 256", "a data byte is too large or lacks a digit"},
    };
    for (const auto& [pattern, line, reason] : cases) CHECK(read(pattern, line) == reason);
}

TEST_CASE("line patterns read times, directions and buses") {
    CHECK(values_of("{time} {id}", "11,5 1").time == 11500ms);
    CHECK(values_of("{time},{id}", "11,5").time == 11s);
    CHECK(values_of("{time} {id}", "01:00:01:100 1").time == 1h + 1100ms);
    CHECK(values_of("{time} {id}", "01:00:01.1 1").is_time_of_day);
    CHECK(values_of("{time:ms} {id}", "7.5 1").time == 7500us);
    CHECK(values_of("{time:hhmmss} {id}", "010001250 1").time == 1h + 1250ms);
    CHECK(values_of("{direction} {id}", "Send 1").direction == Direction::sent);
    CHECK(values_of("{direction}{id}", "<-1").direction == Direction::received);
    CHECK(values_of("{bus}:{id}", "can1:1").bus == "can1");
    CHECK(values_of("{date} {id}", "2026-03-14 1").date == "2026-03-14");
}

TEST_CASE("a line that contradicts a pattern's type is left to the next pattern") {
    const std::vector patterns = {LinePattern("{id} {length} {data}", {.remote = false}),
                                  LinePattern("{id} {length}", {.remote = true}),
                                  LinePattern("{id} {data}")};
    LineValues values;
    CHECK(match_first(patterns, "123 8", values).is_frame());
    CHECK(values.frame.remote);
    CHECK(match_first(patterns, "123 2 11", values).verdict == LineMatch::Verdict::wrong);
}

TEST_CASE("a line that a pattern writes is read back") {
    test::Dice dice(1);
    for (const std::string_view text :
         {"{time:clock} {direction} {id:3|8} {remote:|R} {fd:|F}{brs:|B} [{length}] {data}",
          "{extended:s|x}{remote:d|r}{fd:0|1}{brs:0|1},{id:dec},{dlc},{data:dec},{time:us}"}) {
        const LinePattern pattern(text);
        for (const Frame& frame : test::make_traffic(test::Traffic::random, true, 300, dice)) {
            LineValues values;
            values.frame = frame;
            values.time = 1h + 5ms;
            std::array<char, LinePattern::longest_line> line{};
            const std::string written{line.data(), pattern.write(values, line.data())};
            LineValues read;
            REQUIRE_MESSAGE(pattern.match(written, read).is_frame(), written);
            REQUIRE(read.frame == frame);
            REQUIRE(read.time == values.time);
        }
    }
}

TEST_CASE("a faulty pattern is refused") {
    for (const std::string_view text :
         {"", "{data}", "{id} {id}", "{id", "{id:9}", "{id} {dat}", "{id} {extended}",
          "{id} {fd:a|a}", "{id} {length} {dlc}", "{id}\n"}) {
        CHECK_THROWS_AS(LinePattern{text}, UsageError);
    }
}

}  // namespace canfdcom::layout
