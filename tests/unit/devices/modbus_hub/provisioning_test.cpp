// What a pseudo-terminal cannot show: parity, echoes, and replies that come at any time.

#include <doctest/doctest.h>

#include <random>

#include "codec/modes/modbus/modbus_rtu.hpp"
#include "devices/modbus_hub/client.hpp"
#include "devices/modbus_hub/driver.hpp"
#include "devices/modbus_hub/responder.hpp"
#include "devices/table.hpp"
#include "fake_link.hpp"
#include "provision/check.hpp"

using namespace canfdcom;
using namespace canfdcom::hub;
using doctest::Contains;

namespace {

constexpr Duration timeout = 500ms;

/// A hub that hears only at its own baud and parity.
struct Bench {
    explicit Bench(const SerialLine& line = factory_line) : hub(memory_at(line)) {
        link.on_write = [this](ByteView request) {
            if (echoes) link.answer(0ms, request);
            if (link.line != hub.memory().serial || !is_heard(function_of(request))) return;
            deliver(function_of(request), hub.answer(request));
        };
    }

    static Memory memory_at(const SerialLine& line) {
        Memory memory = Memory::factory();
        memory.serial = line;
        return memory;
    }

    FakeLink link;
    Responder hub;
    bool echoes = false;
    std::function<bool(Function)> is_heard = [](Function) { return true; };
    std::function<void(Function, Bytes)> deliver = [this](Function, const Bytes& reply) {
        link.answer(5ms, reply);
    };
};

Settings profile_of(const std::string& text) {
    const auto checked = check_profile(device_table(), "hub.toml", as_bytes(text),
                                       &find_device(device_table(), "modbus-hub"));
    REQUIRE(checked.report.faults.empty());
    return checked.settings;
}

void apply_to(Bench& bench, const Settings& profile, UnitReport& report) {
    const auto configurator = make_configurator();
    report.settings = configurator->settings_to_write(profile);
    configurator->apply(bench.link, {}, profile, report);
}

void apply_to(Bench& bench, const Settings& profile) {
    UnitReport report;
    apply_to(bench, profile, report);
}

}  // namespace

TEST_CASE("a hub is found at every baud and parity, even if its first reply is lost") {
    for (const std::uint32_t baud : bauds) {
        for (const Parity parity : {Parity::none, Parity::odd, Parity::even}) {
            Bench bench({.baud = baud, .parity = parity});
            bench.deliver = [&, count = 0](Function, const Bytes& reply) mutable {
                if (count++ > 0) bench.link.answer(5ms, reply);
            };
            CHECK(Client(bench.link, {}, timeout).line() == bench.hub.memory().serial);
        }
    }
}

TEST_CASE("a late login reply does not make the next line seem right") {
    Bench bench({.baud = 4800});
    bench.deliver = [&, count = 0](Function, const Bytes& reply) mutable {
        bench.link.answer(count++ == 0 ? 200ms : 5ms, reply);
    };
    CHECK(Client(bench.link, {}, timeout).line().baud == 4800);
}

TEST_CASE("the search for a hub that is not there ends") {
    FakeLink link;
    CHECK_THROWS_WITH(Client(link, {}, timeout),
                      Contains("no hub answers at any baud rate or parity"));
    CHECK(link.now() < Instant{7s});
}

TEST_CASE("a new baud keeps the parity at which the hub was found") {
    Bench bench({.baud = 9600, .parity = Parity::odd});
    apply_to(bench, profile_of("serial.baud = 19200"));
    CHECK(bench.hub.memory().serial == SerialLine{.baud = 19200, .parity = Parity::odd});
    CHECK(bench.link.line == bench.hub.memory().serial);
}

TEST_CASE("a change of line is sent again until the hub follows") {
    Bench bench;
    int losses = 2;
    bench.is_heard = [&](Function function) {
        return function != Function::serial_line || losses-- <= 0;
    };
    apply_to(bench, profile_of("serial.baud = 4800"));
    CHECK(bench.hub.memory().serial.baud == 4800);

    losses = 3;
    CHECK_THROWS_WITH(apply_to(bench, profile_of("serial.baud = 9600")),
                      Contains("the hub still answers at 4800 8N1"));
}

TEST_CASE("a late login reply does not confirm a change of line") {
    Bench bench;
    bench.is_heard = [](Function function) { return function != Function::serial_line; };
    bench.deliver = [&, count = 0](Function, const Bytes& reply) mutable {
        bench.link.answer(count++ == 0 ? 1000ms : 5ms, reply);
    };
    CHECK_THROWS_WITH(apply_to(bench, profile_of("serial.baud = 9600")),
                      Contains("the hub still answers at 57600 8N1"));
}

TEST_CASE("an adapter's echo is not taken for the hub's reply") {
    Bench bench;
    bench.echoes = true;
    Client client(bench.link, {}, timeout);
    CHECK(client.read_version() == "canfdcom-emulate");
    client.write(Function::bitrate, std::array<Byte, 1>{7});
    bench.is_heard = [](Function) { return false; };
    CHECK_THROWS_WITH(client.write(Function::restart, {}), Contains("no valid reply"));
}

TEST_CASE("a value that the hub returns but does not keep is a failure") {
    Bench bench;
    bench.deliver = [&](Function function, const Bytes& reply) {
        bench.link.answer(5ms, reply);
        if (function == Function::bitrate) bench.hub = Responder(Memory::factory());
    };
    CHECK_THROWS_WITH(apply_to(bench, profile_of("can.bitrate = '1M'")),
                      Contains("bitrate was not stored: the hub has 500k, not 1M"));
}

TEST_CASE("a packet inside a Modbus message is passed over, even byte by byte") {
    Bench bench;
    bench.deliver = [&](Function, const Bytes& reply) {
        Bytes traffic = {1, 3, 10, 0};
        append(traffic, make_packet(Function::link, login_data({true, false, 5000})));
        modbus::append_crc(traffic);
        append(traffic, reply);
        for (const Byte byte : traffic) bench.link.answer(5ms, std::array{byte});
    };
    CHECK(Client(bench.link, {}, timeout).settings() == Memory::factory().can);
}

TEST_CASE("an erasure whose reply is lost is confirmed at the factory's line") {
    Bench bench({.baud = 9600});
    Client client(bench.link, {}, timeout);
    bench.deliver = [&, count = 0](Function, const Bytes& reply) mutable {
        if (count++ > 0) bench.link.answer(5ms, reply);
    };
    client.erase();
    CHECK(client.line() == factory_line);
}

TEST_CASE("over a line that drops, delays and corrupts, no report claims too much") {
    const Settings profile = profile_of(
        "serial = {baud = 9600, parity = 'even'}\nfilter.allow = ['001']\n"
        "can = {bitrate = '125k', extended = true, single-shot = false}");
    int failures = 0;
    for (unsigned seed = 0; seed < 1000; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        Bench bench;
        bench.is_heard = [&](Function) { return random() % 10 != 0; };
        bench.deliver = [&](Function, Bytes reply) {
            const auto fate = random() % 20;
            if (fate == 0 || reply.empty()) return;
            if (fate == 1) reply[random() % reply.size()] ^= static_cast<Byte>(1 << random() % 8);
            bench.link.answer(fate == 2 ? 1ms * static_cast<int>(random() % 2000) : 5ms, reply);
        };
        UnitReport report;
        const std::vector<SettingReport>& progress = report.settings;
        try {
            apply_to(bench, profile, report);
        } catch (const std::runtime_error&) {
            ++failures;
        }
        const Memory& held = bench.hub.memory();
        const std::array is_set = {held.can.extended,           !held.can.single_shot,
                                   held.can.bitrate == 125'000, held.filter.has_value(),
                                   held.serial.baud == 9600,    held.serial.parity == Parity::even};
        for (std::size_t i = 0; i < is_set.size(); ++i) {
            if (progress[i].outcome == Outcome::failed) continue;
            CHECK(is_set[i] == (progress[i].outcome != Outcome::not_sent));
        }
    }
    CHECK(failures > 0);
    CHECK(failures < 100);
}

TEST_CASE("the emulated hub takes an unknown baud as the factory's, and ignores bad data") {
    Responder hub(Bench::memory_at({.baud = 9600}));
    const Memory before = hub.memory();
    CHECK(hub.answer(make_packet(Function::filter, Bytes{2, 0, 0, 0, 0, 1})).empty());
    CHECK(hub.answer(make_packet(Function::filter, Bytes{1, 0, 0, 0, 8, 0})).empty());
    CHECK(hub.answer(make_packet(Function::erase, Bytes{0})).empty());
    CHECK(hub.memory() == before);
    hub.answer(make_packet(Function::serial_line, serial_line_data({.baud = 230'400})));
    CHECK(hub.memory().serial == factory_line);
}

TEST_CASE("the nineteenth monitored frame starts the report afresh") {
    Responder hub(Memory::factory());
    hub.answer(make_packet(Function::monitor, std::array{start_monitor}));
    const auto report_after = [&](std::uint32_t frames) {
        for (std::uint32_t id = 1; id <= frames; ++id) hub.observe({.id = id});
        const Bytes reply = hub.answer(make_packet(Function::link, std::array{heartbeat_mark}));
        return parse_heartbeat(data_of(reply))->monitored;
    };
    CHECK(report_after(18).size() == 18 * 13);
    CHECK(report_after(19) == Bytes{0, 0, 0, 19, 0, 0, 0, 0, 0, 0, 0, 0, 0});
}
