#include <doctest/doctest.h>

#include "base/error.hpp"
#include "base/format.hpp"
#include "rig.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

struct Bridge : Rig<Host> {
    Bridge() : Rig(settings_of("conversion.mode = 'slcan'\ncan.bitrate = 500000")) {}

    void hear(std::string_view text) { from_port(as_bytes(text)); }

    /// `0:V 100:V`, in milliseconds.
    std::string said() const {
        std::string text;
        for (const auto& [time, bytes] : port)
            text += fmt::format("{}:{} ", time / 1ms, as_text(bytes).substr(0, bytes.size() - 1));
        return text;
    }
};

}  // namespace

TEST_CASE("an SLCAN adapter that answers at once is not made to wait") {
    Bridge bridge;
    bridge.from_bus("123#");
    for (const char* answer : {"V1013\r", "\a", "\r", "\r"}) {
        bridge.wait(1ms);
        bridge.hear(answer);
    }
    CHECK(bridge.said() == "0:V 1:C 2:S6 3:O 4:t1230 ");
    CHECK_FALSE(bridge.tally.lost_any());
    bridge.hear("\a");
    CHECK(bridge.messages.contains("refused a frame"));
}

TEST_CASE("a CANable gets its commands in separate USB packets, and no CAN FD frame") {
    Bridge bridge;
    bridge.hear("9fddea4 github.com/normaldotcom/canable-fw.git\r");
    bridge.from_bus("123##1");
    bridge.from_bus("123#");
    bridge.wait(1s);
    CHECK(bridge.said() == "0:V 0:C 25:S6 50:M0 75:O 100:t1230 ");
    CHECK(bridge.tally.summary(Direction::sent) == "1 frame; dropped: 1 not-carried");
}

TEST_CASE("an SLCAN adapter that never answers is open within 3 s") {
    Bridge bridge;
    bridge.from_bus("123#");
    bridge.wait(3s);
    CHECK(bridge.said().ends_with("2700:V 2750:C 2775:S6 2800:O 2825:t1230 "));
}

TEST_CASE("a stale answer, a greeting or an echo does not pass for the version") {
    Bridge bridge;
    bridge.hear("\aCAN init ok\r\nV\rt1230\rt1230\r");
    bridge.hear("WeAct Studio V1.0.0.6_abc\r");
    for (int answers = 0; answers < 4; ++answers) bridge.hear("\r");
    CHECK(bridge.said() == "0:V 0:V 0:C 0:S6 0:M0 0:O ");
}

TEST_CASE("an adapter that refuses V, or answers in words of its own, is soon set up") {
    for (const char* answer : {"\a", "my adapter 1.0\r"}) {
        Bridge bridge;
        while (bridge.said().ends_with("V ")) {
            bridge.hear(answer);
            bridge.wait(100ms);
        }
        CHECK(bridge.port.back().time <= 300ms);
    }
}

TEST_CASE("a rate that goes unanswered is sent again, and the channel stays closed") {
    Bridge bridge;
    bridge.hear("V1013\r");
    bridge.hear("\r");
    CHECK_THROWS_WITH(bridge.wait(3s), doctest::Contains("did not answer the command 'S6'"));
    CHECK(bridge.said() == "0:V 0:C 0:S6 500:S6 1000:S6 1500:S6 ");
}

TEST_CASE("a refusal counts even if it comes after a set-up without answers") {
    Bridge bridge;
    bridge.wait(3s);
    CHECK_THROWS_WITH(bridge.hear("\r\a\r"), doctest::Contains("refused the command 'S6'"));
    CHECK(as_text(bridge.serial_end.closing_command()) == "C\r");
}

TEST_CASE("an SLCAN adapter that refuses its bit rate is never opened") {
    Bridge bridge;
    bridge.hear("V1013\r");
    bridge.hear("\r");
    CHECK_THROWS_AS(bridge.hear("\a"), IoError);
    CHECK(bridge.said() == "0:V 0:C 0:S6 ");
}
