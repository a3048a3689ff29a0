// The rules of timing of the bridge and the emulator, on a clock that the test moves.

#include <doctest/doctest.h>

#include "base/format.hpp"
#include "io/line_errors.hpp"
#include "logs/writers/writers.hpp"
#include "relay/replay_clock.hpp"
#include "rig.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

std::string spell(const Frame& frame) {
    return to_string(frame);
}

std::string spell(const Bytes& bytes) {
    return to_hex(bytes);
}

/// `0: 123#11, 2.5: 456#`, in milliseconds.
template <typename What>
std::string spell(const std::vector<Event<What>>& events) {
    std::string text;
    for (const auto& [time, what] : events) {
        text += fmt::format("{}{:.4g}: {}", text.empty() ? "" : ", ", to_milliseconds(time),
                            spell(what));
    }
    return text;
}

constexpr std::string_view first_half = "02 00 00 01 23 11";
constexpr std::string_view second_half = "22 00 00 00 00 00 00";

constexpr std::string_view slave = R"(
device = "can232"
conversion.mode = "modbus-slave"
slave.send = [{ register = 1, id = 0x123, length = 2 }]
)";

/// The port is silent after each piece for the time that stands beside it.
template <typename Kind>
void feed(Rig<Kind>& rig, std::initializer_list<std::pair<std::string_view, Duration>> pieces) {
    for (const auto& [hex, silence] : pieces) {
        rig.from_port(hex);
        rig.wait(silence);
    }
}

/// `frames` came through, and one record was dropped as incomplete.
template <typename Kind>
void check_one_incomplete(const Rig<Kind>& rig, const std::vector<std::string>& frames) {
    std::vector<std::string> passed;
    passed.reserve(rig.bus.size());
    for (const Event<Frame>& event : rig.bus) passed.push_back(spell(event.what));
    CHECK(passed == frames);
    CHECK(rig.tally.summary(Direction::received).ends_with("dropped: 1 incomplete"));
}

}  // namespace

TEST_CASE("a full transparent frame leaves at once, and the rest after the gap") {
    Rig<Converter> rig(settings_of("conversion = { mode = 'transparent', gap = 10 }"));
    rig.from_port("01 02 03 04 05 06 07 08 09");
    rig.wait(9ms);
    rig.from_port("0A");
    rig.wait(1s);
    CHECK(spell(rig.bus) == "0: 000#0102030405060708, 19: 000#090A");
    CHECK_FALSE(rig.deadline());
}

TEST_CASE("time in which we did not look is no gap") {
    Rig<Converter> rig(settings_of("conversion = { mode = 'transparent-id', gap = 10 }"));
    rig.from_port("01 23");
    rig.stall(500ms);
    rig.from_port("11 22");
    rig.wait(1s);
    CHECK(spell(rig.bus) == "510: 123#1122");
}

TEST_CASE("the gap is the shortest that the device has, unless one is set") {
    const auto gap = [](const std::string& profile) {
        return fmt::format("{:.3f}", to_milliseconds(gap_of(settings_of(profile))));
    };
    const std::string slow = "serial.baud = 9600\n";
    CHECK(gap(slow + "conversion.mode = 'transparent'") == "2.083");
    CHECK(gap(slow + "serial.parity = 'even'\nconversion.mode = 'transparent'") == "2.292");
    CHECK(gap(slow + "conversion = { mode = 'transparent', gap = 1 }") == "2.083");
    CHECK(gap(slow + "conversion = { mode = 'transparent', gap = 1.5 }") == "1.500");
    CHECK(gap(slow + "conversion.mode = 'modbus'") == "3.646");
    CHECK(gap("conversion.mode = 'modbus'") == "1.750");
    CHECK(gap("device = 'can-module'\nconversion.mode = 'transparent'") == "3.000");
}

TEST_CASE("a converter forgets a partial record after its time-out, and not before") {
    using Row = std::pair<std::string, Duration>;
    for (const Row& row : {Row{"canfdcom", 100ms}, {"can232", 100ms}, {"can-module", 3ms}}) {
        CAPTURE(row.first);
        Rig<Converter> rig(
            settings_of("device = '" + row.first + "'\nconversion.mode = 'fixed13'"));
        feed(rig, {{first_half, row.second}, {first_half, row.second - 1us}, {second_half, 1s}});
        check_one_incomplete(rig, {"123#1122"});
    }
}

TEST_CASE("a host waits a second for the rest of a record") {
    Rig<Host> rig(settings_of("conversion.mode = 'fixed13'"));
    feed(rig, {{first_half, 999ms}, {second_half, 5s}});
    CHECK(spell(rig.bus) == "1099: 123#1122");
    CHECK_FALSE(rig.deadline());
}

TEST_CASE("after that, the next record cannot complete it") {
    using Row = std::array<std::string, 3>;
    for (const Row& row : {Row{"mode = 'usbcan'", "AA C8 23 01 11 22 33", "AA C1 24 01 BB 55"},
                           {"mode = 'transparent', with-info = true, with-id = true",
                            "08 01 23 01 01 11 44", "01 01 24 BB"}}) {
        Rig<Host> rig(settings_of("conversion = { " + row[0] + " }"));
        feed(rig, {{row[2], 1s}, {row[1], 1500ms}, {row[2], 1s}});
        check_one_incomplete(rig, {"124#BB", "124#BB"});
    }
}

TEST_CASE("a host sends nothing to a converter that only passes frames from CAN") {
    Rig<Host> rig(settings_of("conversion = { mode = 'fixed13', direction = 'from-can' }"));
    rig.from_bus("123#");
    rig.wait(1s);
    CHECK(rig.tally.summary(Direction::sent) == "0 frames; dropped: 1 filtered");
}

TEST_CASE("a host passes a whole record on as soon as the port has no more") {
    for (const std::string mode : {"fixed13", "fixed69", "usbcan", "usbcan20", "slcan"}) {
        CAPTURE(mode);
        const Settings settings = settings_of("conversion.mode = '" + mode + "'");
        Rig<Converter> converter(settings);
        Rig<Host> host(settings);
        for (const char* frame : {"123#1122", "000#", "1ABCDEF0#0000000000000000"}) {
            converter.from_bus(frame);
            host.from_port(converter.port.back().what);
            host.wait(1s);
        }
        CHECK(spell(host.bus) == "0: 123#1122, 1000: 000#, 2000: 1ABCDEF0#0000000000000000");
    }
}

TEST_CASE("the forward interval paces the flow that the device's manual names") {
    const auto run = [](const std::string& device) {
        Rig<Converter> rig(settings_of("device = '" + device + R"('
conversion = { mode = 'fixed13', forward-interval = 20 })"));
        for (int i = 0; i < 3; ++i) {
            rig.from_port(first_half);
            rig.from_port(second_half);
            rig.from_bus("456#");
        }
        rig.wait(1s);
        REQUIRE(rig.bus.size() + rig.port.size() == 6);
        return std::pair{rig.bus[2].time / 1ms, rig.port[2].time / 1ms};
    };
    CHECK(run("canfdcom") == std::pair<std::int64_t, std::int64_t>{40, 0});
    CHECK(run("can-module") == std::pair<std::int64_t, std::int64_t>{0, 40});
}

TEST_CASE("a host leaves the time that each frame takes on the bus, with its stuff bits") {
    Rig<Host> rig(settings_of("can.bitrate = '10k'\nconversion.mode = 'usbcan'"));
    rig.from_port(Bytes(rig.port[0].what));  // the status equals its request
    rig.port.erase(rig.port.begin());
    for (int i = 0; i < 2; ++i) rig.from_bus("123#");
    rig.wait(1s);
    // The packet takes 1.7 ms, and the adapter settles for 100 ms. 47 bits and a fifth more
    // take 5.64 ms.
    CHECK(spell(rig.port) ==
          "0: AA 55 12 0B 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 1E, "
          "101.7: AA C0 23 01 55, 107.4: AA C0 23 01 55");
}

TEST_CASE("a host that was held up does not make up for it in a burst") {
    Rig<Host> rig(settings_of("device = 'can232'\nconversion.mode = 'fixed13'"));
    for (int i = 0; i < 802; ++i) rig.from_bus("123#");
    rig.stall(10s);
    rig.wait(10s);
    REQUIRE(rig.port.size() == 802);
    CHECK(rig.port[801].time - rig.port[1].time == 999ms);
}

TEST_CASE("on a serial line, the gap starts only when the last byte has left") {
    const Settings settings =
        settings_of("serial.baud = 10000\nconversion = { mode = 'transparent-id', gap = 10 }");
    for (const Medium medium : {Medium::pseudo_terminal, Medium::uart, Medium::network}) {
        Rig<Host> rig(settings, medium);
        for (int i = 0; i < 2; ++i) rig.from_bus("123#1122");
        rig.wait(1s);
        REQUIRE(rig.port.size() == 2);
        CHECK(rig.port[1].time == (medium == Medium::pseudo_terminal ? 23ms : 21ms));
    }
}

TEST_CASE("a parity error costs its whole serial frame, and no other") {
    Rig<Converter> rig(settings_of("conversion = { mode = 'transparent-id', gap = 10 }"));
    rig.from_port("01 23");
    rig.serial_end.on_line_error();
    rig.from_port("11");
    rig.from_port("04 56 22");
    rig.wait(20ms);
    rig.from_port("07 FF 33");
    rig.wait(1s);
    CHECK(spell(rig.bus) == "30: 7FF#33");
    CHECK(rig.tally.summary(Direction::received).ends_with("dropped: 1 line-error"));
}

TEST_CASE("a terminal's marks of parity errors are undone wherever a read ends") {
    const Bytes marked = {0x01, 0xFF, 0xFF, 0x00, 0xFF, 0x00, 0xFF, 0x02};
    for (std::size_t cut = 0; cut <= marked.size(); ++cut) {
        Bytes bytes = marked;
        Bytes kept;
        LineErrorMarks marks;
        for (const auto read : {std::span{bytes}.first(cut), std::span{bytes}.subspan(cut)}) {
            append(kept, read.first(marks.unmark(read)));
        }
        CHECK(to_hex(kept) == "01 FF 00 FF 02");
        CHECK(marks.take_error());
        CHECK_FALSE(marks.take_error());
    }
}

TEST_CASE("the Modbus slave answers only what is meant for it, and obeys a broadcast") {
    Rig<Converter> rig(settings_of(slave));
    for (const char* request : {
             "02 06 00 01 11 22 54 70",  // another address
             "01 06 00 01 11 22 54 44",  // a wrong CRC
             "01 83 02 C0 F1",           // an echo of a reply
             "00 06 00 01 33 44 CD 18",
         }) {
        rig.from_port(request);
        rig.wait(1s);
    }
    CHECK(spell(rig.port) == "");
    CHECK(spell(rig.bus) == "3002: 123#3344");
    CHECK(rig.tally.summary(Direction::received).ends_with("dropped: 1 bad-checksum"));
}

TEST_CASE("the heartbeat keeps its interval, and missed beats are not made up for") {
    Rig<Converter> rig(
        settings_of(std::string(slave) + "slave.heartbeat = { frame = '701#05', interval = 100 }"));
    rig.wait(250ms);
    rig.stall(1s);
    rig.wait(100ms);
    CHECK(spell(rig.bus) == "0: 701#05, 100: 701#05, 200: 701#05, 1250: 701#05, 1350: 701#05");
}

TEST_CASE("a replay makes up for slight lateness, and keeps its spacing after a hold-up") {
    const Instant start{1h};
    ReplayClock clock;
    clock.advance(5s, start);
    CHECK(clock.due_at(6s) == start + 1s);
    clock.advance(6s, start + 1s + 3ms);
    CHECK(clock.due_at(7s) == start + 2s);
    clock.advance(7s, start + 10s);
    CHECK(clock.due_at(8s) == start + 11s);
    CHECK(clock.due_at(1s) < start);
    CHECK(clock.due_at(std::nullopt) < start);
}

TEST_CASE("a record that was partly written goes whole to the next peer") {
    SendQueue queue;
    queue.push(as_bytes("settings"), 0);
    queue.push(as_bytes("first"), 1);
    queue.push(as_bytes("reply"), 0);
    queue.push(as_bytes("second"), 2);
    CHECK(queue.consume(10, {}) == 0);
    CHECK(as_text(queue.due({}, 100)) == "rstreplysecond");
    queue.keep_only_frames();
    CHECK(as_text(queue.due({}, 100)) == "firstsecond");
    CHECK(queue.consume(11, {}) == 3);
}
