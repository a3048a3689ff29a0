#include <numeric>
#include <utility>

#include "loaded_dbc.hpp"
#include "signals/j1939_transport.hpp"

using namespace canfdcom;

namespace {

using Frames = std::vector<Frame>;

Frame frame_of(std::uint32_t id, const Bytes& data) {
    Frame frame{.id = id, .extended = true};
    frame.set_payload(data);
    return frame;
}

Bytes counting(std::size_t size, Byte from = 0) {
    Bytes data(size);
    std::iota(data.begin(), data.end(), from);
    return data;
}

Frame control(Byte from, Byte to, Byte kind, Byte a, Byte b, Byte c = 0xFF) {
    return frame_of(0x1CEC0000U | to << 8 | from, {kind, a, b, c, 0xFF, 0xCA, 0xFE, 0});
}

/// A DM1: the announcement and its packets.
Frames transfer(Byte from, Byte to, Bytes data) {
    const auto packets = static_cast<Byte>((data.size() + 6) / 7);
    Frames frames = {control(from, to, to == 0xFF ? 32 : 16, static_cast<Byte>(data.size()),
                             static_cast<Byte>(data.size() >> 8), packets)};
    data.resize(std::size_t{7} * packets, 0xFF);
    for (std::size_t i = 0; i < packets; ++i) {
        Bytes bytes = {static_cast<Byte>(i + 1)};
        append(bytes, ByteView(data).subspan(7 * i, 7));
        frames.push_back(frame_of(0x1CEB0000U | to << 8 | from, bytes));
    }
    return frames;
}

struct Listening {
    void take(const Frames& frames) {
        for (const Frame& frame : frames) {
            const auto joined = transport.take(frame, time += 50ms);
            if (!joined) continue;
            CHECK(joined->id.pgn == 0xFECA);
            messages.emplace_back(joined->data.begin(), joined->data.end());
        }
    }

    Timestamp time{};
    std::vector<Bytes> messages;
    std::vector<std::string> faults;
    J1939Transport transport{[this](FaultKind, const std::string& why) { faults.push_back(why); }};
};

}  // namespace

TEST_CASE("a J1939 frame matches by its PGN, and the nearest addresses win") {
    const auto message = [](std::uint32_t id, std::string_view name) {
        return fmt::format("BO_ {} {}: 8 X\n", id | 1U << 31, name);
    };
    const std::string text = message(0x0CF00400, "Engine") + message(0x0CF004FE, "AnyEngine") +
                             message(0x0C00FEFE, "Torque") + message(0x18FF0001, "OwnA") +
                             message(0x18FF0002, "OwnB");
    CHECK(LoadedDbc(text).decode("18F00400#") == "-");

    const LoadedDbc dbc(text + "BA_ \"ProtocolType\" \"J1939\";");
    CHECK(dbc.decode("18F00400#") == "Engine");
    CHECK(dbc.decode("0CF00401#") == "AnyEngine");
    CHECK(dbc.decode("0C000F27#") == "Torque");
    CHECK(dbc.decode("0CFF0002#") == "OwnB");
    for (const char* other : {"0CF00500#", "0DF00400#", "0EF00400#", "18FF0003#", "027#"})
        CHECK(dbc.decode(other) == "-");
}

TEST_CASE("J1939 transfers of every size are joined, also when they are interleaved") {
    Listening bus;
    for (std::size_t size = 9; size <= longest_j1939_message; size += size < 30 ? 1 : 351) {
        const Frames a = transfer(0, 0xFF, counting(size));
        const Frames b = transfer(0, 0xF9, counting(size, 7));
        for (std::size_t i = 0; i < a.size(); ++i) bus.take({a[i], b[i]});
        REQUIRE(std::exchange(bus.messages, {}) ==
                std::vector<Bytes>{counting(size), counting(size, 7)});
    }
    bus.transport.finish();
    CHECK(bus.faults.empty());
}

TEST_CASE("a J1939 transfer with a lost, repeated, swapped or short frame gives one report") {
    for (const Byte to : Bytes{0xFF, 0xF9}) {
        const Frames whole = transfer(0, to, counting(28));
        for (std::size_t damage = 0; damage < 4 * whole.size(); ++damage) {
            const auto at = static_cast<std::ptrdiff_t>(damage / 4);
            Frames frames = whole;
            const bool is_inside = at > 0 && at + 1 < std::ssize(whole);
            if (damage % 4 == 0) frames.erase(frames.begin() + at);
            if (damage % 4 == 1) frames[at].length = 7;
            if (damage % 4 >= 2 && !is_inside) continue;
            if (damage % 4 == 2) frames.insert(frames.begin() + at, whole[at]);
            if (damage % 4 == 3) std::swap(frames[at], frames[at + 1]);
            Listening bus;
            bus.take(frames);
            bus.take(transfer(0, to, counting(10, 9)));
            bus.transport.finish();
            REQUIRE(bus.messages == std::vector<Bytes>{counting(10, 9)});
            REQUIRE(bus.faults.size() == 1);
        }
    }
}

TEST_CASE("the end of a later J1939 transfer does not complete an earlier one") {
    Listening bus;
    const Frames earlier = transfer(3, 0xFF, counting(14));
    bus.take({earlier[0], earlier[1]});
    bus.time += 1s;
    bus.take({transfer(3, 0xFF, counting(14, 50))[2]});
    CHECK(bus.messages.empty());
    CHECK(bus.faults ==
          std::vector<std::string>{"the J1939 transfer of PGN 65226 from 03 gives no "
                                   "values: its time runs out while packet 2 of 2 is due"});
}

TEST_CASE("a J1939 receiver may pause a transfer, ask for packets again, or abort it") {
    const Frames sent = transfer(0, 0xF9, counting(21));
    const auto clear = [](Byte count, Byte next) { return control(0xF9, 0, 17, count, next); };
    Listening bus;
    bus.take({sent[0], clear(3, 1), sent[1], sent[3]});
    for (int pause = 0; pause < 4; ++pause, bus.time += 500ms) bus.take({clear(0, 0xFF)});
    bus.take({clear(2, 2), sent[2], sent[3], clear(1, 3), sent[3], control(0xF9, 0, 19, 21, 0, 3)});
    CHECK(std::exchange(bus.messages, {}) == std::vector<Bytes>{counting(21)});
    CHECK(bus.faults.empty());

    bus.take({sent[0], clear(3, 1), sent[1], control(0xF9, 0, 255, 2, 0xFF), sent[2], sent[3]});
    CHECK(bus.messages.empty());
    REQUIRE(bus.faults.size() == 1);
    CHECK(bus.faults[0].contains("F9 aborts it with reason 2"));
}
