#include <doctest/doctest.h>

#include "base/format.hpp"
#include "fake_bridge.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

constexpr std::string_view usbcan = "conversion.mode = 'usbcan'\n";
constexpr std::string_view weact = "conversion.mode = 'slcan'\ncan.bitrate = 500000\n";

std::string bytes(std::string_view hex) {
    return std::string(as_text(parse_hex_bytes(hex).value_or(Bytes{})));
}

const std::string record = bytes("AA C1 23 01 11 55");  // 123#11
const std::string keep_alive = bytes("F1 09 DE AD");

std::string times(std::size_t count, std::string_view text) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
}

std::size_t occurrences(std::string_view part, std::string_view text) {
    std::size_t count = 0;
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string_view::npos; ++at) ++count;
    return count;
}

/// Plays a WeAct adapter for two seconds, which obeys every command.
void answer_commands(FakeBridge& bridge) {
    bridge.converter.says = "WeAct Studio V1.0.0.6_abc\r";
    for (Duration time = 0ms; time < 2s; time += 1ms) {
        bridge.at(time, [&peer = bridge.converter] {
            if (!peer.heard.ends_with('\r')) return;
            peer.heard.back() = ' ';
            peer.says += '\r';
        });
    }
}

}  // namespace

TEST_CASE("a frame reaches everyone but its sender, and only once it has been written") {
    FakeBridge bridge(usbcan, {"candump:listen://1", "slcan:listen://2"});
    Peer& sender = bridge.client(0s, 1);
    const Peer& lines = bridge.client(0s, 1);
    const Peer& slcan = bridge.client(0s, 2, "O\r");
    bridge.at(1s, [&] {
        bridge.converter.room = record.size() - 1;
        sender.says = "123#11\n";
    });
    bridge.at(2s, [&] {
        CHECK(lines.heard.empty());
        bridge.converter.room = 1;
    });
    bridge.at(3s, [&] { bridge.converter.says = bytes("AA C0 56 04 55"); });
    bridge.run_until(4s);
    CHECK(bridge.converter.heard == record);
    CHECK(sender.heard == "(1800000003.000000) can0 456#\n");
    CHECK(lines.heard == "(1800000002.000000) can0 123#11\n" + sender.heard);
    CHECK(slcan.heard == "\rt123111\rt4560\r");
    CHECK(bridge.tally.summary(Direction::received) == "1 frame");
    CHECK(bridge.tally.summary(Direction::sent) == "1 frame");
}

TEST_CASE("the converter waits for a single reader, but not once there is another") {
    FakeBridge bridge(usbcan, {"candump:listen://1"});
    Peer& stalled = bridge.client(0s, 1);
    stalled.room = 0;
    bridge.at(1s, [&] { bridge.converter.says = times(30'000, record); });
    std::size_t waiting = 0;
    bridge.at(2s, [&] { waiting = bridge.converter.says.size() / record.size(); });
    const Peer& steady = bridge.client(3s, 1);
    bridge.at(4s, [&] { stalled.room = std::string::npos; });
    bridge.run_until(5s);
    CHECK(waiting > 25'000);
    CHECK(occurrences("\n", steady.heard) >= waiting);
    CHECK(occurrences("\n", stalled.heard) == 16'384);
    CHECK(bridge.said("candump:listen://1, client 1: 16384 frames; dropped: 13616 queue-full"));
    CHECK_FALSE(bridge.said("client 2: frames come faster"));
    CHECK(bridge.tally.summary(Direction::received) == "30000 frames");
}

TEST_CASE("clients that transmit take turns, whatever they speak") {
    FakeBridge bridge("conversion.mode = 'fixed13'\ncan.bitrate = 125000",
                      {"candump:listen://1", "slcan:listen://2", "gvret:listen://3"});
    bridge.options.task.send = {{{.id = 4}, 100ms}};
    Peer& lines = bridge.client(0s, 1);
    Peer& slcan = bridge.client(0s, 2, "O\r");
    Peer& gvret = bridge.client(0s, 3, bytes("E7"));
    bridge.at(1ms, [&] {
        lines.says = times(5000, "001#\n");
        slcan.says = times(5000, "t0020\r");
        gvret.says = times(5000, bytes("F1 00 03000000 00 00 00"));
    });
    std::string sent;
    bridge.at(990ms, [&] { sent = bridge.converter.heard; });
    bridge.run_until(1s);
    const auto share = [&](int id) {
        return occurrences(bytes(fmt::format("00 0000000{} 0000000000000000", id)), sent);
    };
    CHECK(share(1) > 600);
    CHECK(std::max({share(1), share(2), share(3)}) - std::min({share(1), share(2), share(3)}) <=
          16);
    CHECK(share(4) == 10);
}

TEST_CASE("a client sets the rate and the silence only while nobody else uses the bus") {
    FakeBridge bridge(weact, {"slcan:listen://1"});
    answer_commands(bridge);
    Peer& first = bridge.client(100ms, 1, "S4\rO\r");
    Peer& second = bridge.client(200ms, 1, "S6\rS4\rL\rt1230\r");
    bridge.at(300ms, [&] { first.says = "t4560\r"; });
    bridge.at(400ms, [&] {
        CHECK(bridge.converter.heard.ends_with("S4 M0 O t4560 "));
        first.has_closed = true;
    });
    bridge.at(500ms, [&] { second.says = "C\rS5\rL\r"; });
    bridge.at(600ms, [&] {
        CHECK(bridge.converter.heard.ends_with("S5 M1 O "));
        second.has_closed = true;
    });
    bridge.client(700ms, 1, "O\rt7890\r");
    bridge.run_until(1s);
    CHECK(second.heard == "\a\r\r\at4560\r\r\r\r");
    CHECK(occurrences("S5 M0 O t7890 ", bridge.converter.heard) == 1);
}

TEST_CASE("a watcher transmits nothing and changes nothing") {
    FakeBridge bridge(weact, {"slcan:listen://1", "gvret:listen://2", "candump:listen://3"});
    for (BusAddress& bus : bridge.options.buses) bus.only_watches = true;
    answer_commands(bridge);
    const Peer& slcan = bridge.client(100ms, 1, "S4\rS6\rL\rC\rO\rt1230\r");
    bridge.client(200ms, 2, bytes("F1 00 23010000 00 00 00  F1 05 48E801E0 00000000 00"));
    bridge.client(200ms, 3, "123#\n");
    std::string before;
    bridge.at(99ms, [&] { before = bridge.converter.heard; });
    bridge.at(900ms, [&] { CHECK(bridge.converter.heard == before); });
    bridge.run_until(1s);
    CHECK(slcan.heard == "\a\r\r\r\r\a");
    CHECK(bridge.tally.summary(Direction::sent) == "0 frames; dropped: 3 watch-only");
}

TEST_CASE("the seventeenth client is turned away, until one has gone") {
    FakeBridge bridge(usbcan, {"candump:listen://1"});
    Peer& first = bridge.client(0s, 1);
    for (int more = 0; more < 15; ++more) bridge.client(0s, 1);
    const Peer& refused = bridge.client(1s, 1, "123#11\n");
    bridge.at(2s, [&] { first.has_closed = true; });
    const Peer& admitted = bridge.client(3s, 1);
    bridge.at(4s, [&] { bridge.converter.says = record; });
    bridge.run_until(5s);
    CHECK(bridge.said("client 17: turned away"));
    CHECK((refused.heard + bridge.converter.heard).empty());
    CHECK(admitted.heard.ends_with("123#11\n"));
}

TEST_CASE("SavvyCAN's question is answered ahead of the frames, but never inside one") {
    for (std::size_t room = 0; room < 30; ++room) {
        FakeBridge bridge(usbcan, {"gvret:listen://1"});
        Peer& client = bridge.client(0s, 1, bytes("E7 E7"));
        client.room = room;
        bridge.at(1s, [&] { bridge.converter.says = times(5, record); });
        bridge.at(2s, [&] { client.says = bytes("F1 09"); });
        bridge.at(3s, [&] { client.room = std::string::npos; });
        bridge.run_until(4s);
        const std::string frame = bytes("F1 00 40420F00 23010000 01 11 00");
        const std::size_t begun = (room + frame.size() - 1) / frame.size();
        CHECK(client.heard == times(begun, frame) + keep_alive + times(5 - begun, frame));
    }
}

TEST_CASE("SavvyCAN hears from us while its frames wait for a converter that takes nothing") {
    FakeBridge bridge(usbcan, {"gvret:listen://1"});
    bridge.converter.room = 0;
    const Peer& client = bridge.client(0s, 1, times(9000, bytes("F1 00 03000000 00 00 00")));
    bridge.run_until(5500ms);
    CHECK(client.heard == times(5, keep_alive));
}

TEST_CASE("what a client has cut short at any byte is never sent") {
    const std::array<std::string, 3> messages = {"123#11\n", "t123111\r",
                                                 bytes("F1 00 23010000 00 01 11 00")};
    for (int bus = 0; bus < 3; ++bus) {
        for (std::size_t size = 1; size <= messages.at(bus).size(); ++size) {
            FakeBridge bridge(usbcan,
                              {"candump:listen://0", "slcan:listen://1", "gvret:listen://2"});
            const std::string said = (bus == 1 ? "O\r" : "") + messages.at(bus).substr(0, size);
            Peer& client = bridge.client(0s, bus, said);
            bridge.at(1s, [&] { client.has_closed = true; });
            bridge.run_until(2s);
            const bool is_whole = size == messages.at(bus).size();
            CHECK(bridge.converter.heard == (is_whole ? record : ""));
            CHECK(bridge.tally.lost_any() != is_whole);
        }
    }
}

TEST_CASE("the frames of a client that has gone still wait for their turn") {
    FakeBridge bridge(usbcan, {"candump:listen://1"});
    bridge.converter.room = 0;
    Peer& client = bridge.client(0s, 1, times(30'000, "123#11\n"));
    bridge.at(1s, [&] {
        client.has_closed = true;
        bridge.converter.says = record;
    });
    bridge.at(2s, [&] { bridge.converter.room = std::string::npos; });
    bridge.run_until(3s);
    CHECK(bridge.tally.summary(Direction::sent) == "30000 frames");
}

TEST_CASE("a peer that speaks another protocol, or none, is pointed out") {
    FakeBridge bridge(usbcan, {"candump:listen://1", "slcan:listen://2", "gvret:listen://3"});
    bridge.client(0s, 1, "C\rS6\rO\r");
    bridge.client(0s, 2, bytes("E7 E7 F1 0C"));
    bridge.client(0s, 2);
    bridge.client(0s, 3, "(1.0) can0 123#11\n");
    bridge.run_until(4s);
    CHECK(bridge.said("speaks SLCAN, not candump lines; give it the bus slcan:PORT"));
    CHECK(bridge.said("speaks GVRET, not SLCAN"));
    CHECK(bridge.said("speaks candump lines, not GVRET"));
    CHECK(bridge.said("listen://2, client 2: the peer has sent no SLCAN command in 3 s"));
    CHECK(bridge.converter.heard.empty());
}

TEST_CASE("a quiet week takes no more turns than a quiet minute") {
    const auto waits_in = [](Duration time) {
        FakeBridge bridge(usbcan, {"candump:listen://1", "slcan:listen://2", "gvret:listen://3"});
        for (const int bus : {1, 2, 3}) bridge.client(0s, bus);
        bridge.run_until(time);
        return bridge.waits;
    };
    CHECK(waits_in(7 * 24h) == waits_in(1min));
}

TEST_CASE("a size or a time says when to rotate") {
    CHECK(parse_rotation("500kB").size == 500'000);
    CHECK(parse_rotation("1.5 GiB").size == 1'610'612'736);
    CHECK(parse_rotation("10min").period == 600s);
    for (const char* text : {"", "100", "5M", "0kB", "10B", "1ms", "-1h", "MB"})
        CHECK_THROWS_AS(parse_rotation(text), UsageError);

    using namespace std::chrono;
    const local_seconds time = local_days{2026y / 3 / 14} + 14h + 1min;
    CHECK(path_with_time("a.b/bus.1.log", time) == "a.b/bus.1-20260314-140100.log");
    CHECK(path_with_time("a.b/seen", time) == "a.b/seen-20260314-140100");
}
