#include <doctest/doctest.h>

#include "rig.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

constexpr std::string_view write_request = "01 06 00 01 11 22 54 43";

Settings slave_settings() {
    return settings_of(
        "device = 'can232'\nconversion.mode = 'modbus-slave'\nslave.send = [{ register = 1, id = "
        "0x123, length = 2 }]");
}

}  // namespace

TEST_CASE("an echo is removed even if it comes byte by byte") {
    Rig<Host> rig(settings_of("conversion.mode = 'usbcan'"), Medium::uart, {.echo = true});
    rig.from_bus("123#1122");
    const Bytes stream =
        *parse_hex_bytes("AA C2 23 01 11 33 55 AA C2 23 01 11 22 55 AA C0 01 00 55");
    for (const Byte byte : stream) {
        rig.from_port(ByteView{&byte, 1});
        rig.wait(1ms);
    }
    rig.wait(2s);
    CHECK(rig.tally.summary(Direction::received) == "0 frames");  // the rig counts none as passed
    REQUIRE(rig.bus.size() == 2);
    CHECK(rig.bus[0].what.data[1] == 0x33);
    CHECK(rig.bus[1].what.id == 1);
}

TEST_CASE("an echo that a collision has corrupt is a fault, and the next is still removed") {
    Rig<Host> rig(settings_of("conversion.mode = 'usbcan'"), Medium::uart, {.echo = true});
    rig.from_bus("001#");
    rig.from_bus("002#");
    rig.from_port("AA C0 01 00 FF AA C0 02 00 55");
    rig.wait(2s);
    CHECK(rig.bus.empty());
    CHECK(rig.tally.summary(Direction::received).contains("1 line-error"));
}

TEST_CASE("a write that is repeated 100 ms after its reply is a new request") {
    for (const Medium medium : {Medium::pseudo_terminal, Medium::uart}) {
        Rig<Converter> rig(slave_settings(), medium);
        for (int writes = 0; writes < 2; ++writes) {
            rig.from_port(write_request);
            rig.wait(102ms);
        }
        CHECK(rig.bus.size() == 2);
    }
}

TEST_CASE("an echo that we were too busy to read in time is still an echo") {
    Rig<Converter> rig(slave_settings());
    rig.from_port(write_request);
    rig.wait(5ms);
    rig.stall(1s);
    rig.from_port(write_request);
    rig.wait(1s);
    CHECK(rig.bus.size() == 1);
}

TEST_CASE("the bytes of a reply are not cut out of a later frame") {
    Rig<Converter> rig(settings_of("conversion.mode = 'slcan'"));
    rig.from_port(as_bytes("F\r"));  // the reply is F00
    rig.from_port(as_bytes("t1232AF00\r"));
    REQUIRE(rig.bus.size() == 1);
    CHECK(rig.bus[0].what.data[0] == 0xAF);
}

TEST_CASE("a quick client shows that the line is clean, and may then repeat a write") {
    Rig<Converter> rig(slave_settings());
    constexpr std::string_view other_request = "01 03 00 09 00 01 54 08";
    for (const std::string_view request :
         {other_request, other_request, write_request, write_request}) {
        rig.from_port(request);
        rig.wait(20ms);
    }
    CHECK(rig.port.size() == 4);
    CHECK(rig.bus.size() == 2);
}
