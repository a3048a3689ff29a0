#include "base/values.hpp"

#include <doctest/doctest.h>

#include <string>

#include "base/error.hpp"

using namespace canfdcom;

TEST_CASE("a time's own unit counts, and a bare number has the caller's") {
    for (const TimeUnit bare : {TimeUnit::milliseconds, TimeUnit::seconds}) {
        CHECK(parse_time("20ms", bare) == 20ms);
        CHECK(parse_time("1.5s", bare) == 1500ms);
        CHECK(parse_time("2 S", bare) == 2s);
        CHECK(parse_time(".25ms", bare) == 250us);
    }
    CHECK(parse_time("1.5", TimeUnit::milliseconds) == 1500us);
    CHECK(parse_time("1.5", TimeUnit::seconds) == 1500ms);
    CHECK(parse_time("3.", TimeUnit::seconds) == 3s);
    CHECK(parse_milliseconds("1.5min") == 90s);
    CHECK(parse_milliseconds("2h") == 120min);
    CHECK(parse_milliseconds("365d") == 365 * 24h);
    CHECK_THROWS_AS(parse_milliseconds("367d"), UsageError);
}

TEST_CASE("a time's limits hold in either unit") {
    const auto parse = [](const std::string& text) {
        return parse_time(text, TimeUnit::seconds, 10ms, 60s);
    };
    CHECK(parse("0.01") == 10ms);
    CHECK(parse("60000ms") == 60s);
    for (const char* text : {"9ms", "60.001", "", ".", "ms", "-1", "1e1", "1m", "1.2.3", "1,5s"})
        CHECK_THROWS_AS(parse(text), UsageError);
    CHECK_THROWS_AS(parse(std::string(400, '9')), UsageError);
    CHECK_THROWS_WITH(parse("2min"),
                      "'2min' is not a number from 0.01 to 60 (seconds); a time can also have a "
                      "unit, as in 20ms, 1.5s, 10min, 2h or 7d");
}

TEST_CASE("a decimal is the double nearest to its digits") {
    CHECK(parse_decimal("99.9", 1, 99.9) == 99.9);
    CHECK(parse_decimal("0087.50", 1, 99.9) == 87.5);
    CHECK(parse_rate("83.333k") == 83'333);
}
