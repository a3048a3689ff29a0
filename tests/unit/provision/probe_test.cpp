#include "provision/probe.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "base/error.hpp"
#include "codec/modes/table.hpp"
#include "devices/table.hpp"
#include "fake_link.hpp"
#include "settings/device.hpp"
#include "traffic.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

/// The levels on the wire, one for each bit time, with a rest after each serial frame.
std::vector<bool> levels_of(const Encoded& encoded, std::size_t rest) {
    std::vector<bool> levels(1, true);
    for (const Bytes& serial_frame : encoded.serial_frames) {
        for (const Byte byte : serial_frame) {
            const unsigned character = 0x200U | byte << 1;
            for (unsigned bit = 0; bit < 10; ++bit) levels.push_back((character >> bit & 1) != 0);
        }
        levels.insert(levels.end(), rest, true);
    }
    return levels;
}

/// What a UART makes of them, when its own bit lasts `bit_time` of theirs.
Bytes receive(const std::vector<bool>& levels, double bit_time) {
    Bytes bytes;
    for (std::size_t edge = 1; edge < levels.size() && bytes.size() < 1500; ++edge) {
        if (!levels[edge - 1] || levels[edge]) continue;
        const auto middle_of = [&](unsigned bit) {
            return edge + static_cast<std::size_t>((bit + 0.5) * bit_time);
        };
        if (middle_of(9) >= levels.size()) break;
        if (levels[middle_of(0)]) continue;
        unsigned byte = 0;
        for (unsigned bit = 0; bit < 8; ++bit)
            byte |= (levels[middle_of(bit + 1)] ? 1U : 0U) << bit;
        bytes.push_back(static_cast<Byte>(byte));
        edge = middle_of(9);
    }
    return bytes;
}

/// A converter that sends at its own baud rate, whichever the port is set to.
class Cable final : public FakeLink {
public:
    Cable(std::vector<bool> levels, std::uint32_t baud) : levels_(std::move(levels)), baud_(baud) {}

    std::uint32_t highest_baud = 4'000'000;

    void set_serial_line(const SerialLine& wanted) override {
        if (wanted.baud > highest_baud) throw IoError("too fast");
        const Bytes bytes = receive(levels_, static_cast<double>(baud_) / wanted.baud);
        answer(100ms, ByteView{bytes}.subspan(std::min<std::size_t>(bytes.size(), 7)));
    }

private:
    std::vector<bool> levels_;
    std::uint32_t baud_;
};

std::vector<bool> traffic_in(const Mode* mode, std::uint32_t seed) {
    Dice dice(seed);
    const Frames frames = make_traffic(static_cast<Traffic>(seed % 3), false, 40, dice);
    const Conversion conversion{.mode = mode, .with_info = true, .with_id = true};
    return levels_of(encode(conversion, Flow::from_can, frames), seed % 2 == 0 ? 0 : 300);
}

probe::Outcome search(Cable& wire) {
    return probe::search(wire, probe::bauds_to_try(device_table()), 1s, [](std::uint32_t) {});
}

}  // namespace

TEST_CASE("probe is not misled by what a UART reads at a wrong baud rate" *
          doctest::test_suite("long")) {
    std::uint32_t seed = 0;
    for (const std::uint32_t baud : probe::bauds_to_try(device_table())) {
        for (const Mode* mode : {&modes::fixed13, &modes::fixed69, &modes::usbcan, &modes::usbcan20,
                                 &modes::slcan, &modes::transparent}) {
            seed += mode == &modes::fixed13 ? 2 : 1;
            INFO(mode->name, " at ", baud, ", seed ", seed);
            Cable wire(traffic_in(mode, seed), baud);
            const probe::Observation best = search(wire).best.value_or(probe::Observation{});
            REQUIRE(best.modes.is_certain());
            INFO(probe::profile_of(best), best.modes.records, " records, ", best.damaged_bytes,
                 " of ", best.bytes);
            CHECK(best.baud == baud);
            CHECK((best.modes.candidates[0].mode == mode || best.modes.twin));
            CHECK(wire.writes.empty());
        }
    }
}

TEST_CASE("probe tries the baud rates of every device") {
    const std::vector<std::uint32_t> bauds = probe::bauds_to_try(device_table());
    for (const Device& device : listed(device_table())) {
        std::vector<std::uint32_t> own = {device.factory_baud.value_or(0)};
        // The others take whatever rate their USB chip or their network port is given.
        if (device.can_set_baud) own.insert(own.end(), {device.bauds.least, device.bauds.most});
        for (const std::uint32_t baud : own)
            CHECK((baud == 0 || std::ranges::count(bauds, baud) == 1));
    }
}

TEST_CASE("probe goes on after a baud rate that the port refuses") {
    Cable wire(traffic_in(&modes::usbcan, 1), 9600);
    wire.highest_baud = 115'200;
    const probe::Outcome outcome = search(wire);
    CHECK(outcome.best.value_or(probe::Observation{}).baud == 9600);
    CHECK(outcome.refused == std::vector<std::uint32_t>{2'000'000});
}
