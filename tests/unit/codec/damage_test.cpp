// Recovery from 1-3 bytes dropped or inserted in every 50th frame. docs/performance.md has the
// figures, which `unit-tests -tc='damage:*'` prints.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <variant>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "codec/modes/table.hpp"
#include "traffic.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

constexpr std::size_t period = 50;
constexpr std::uint32_t seeds = 10;
constexpr std::size_t damages_per_seed = 100;
constexpr std::size_t damages = seeds * damages_per_seed;

constexpr bool is_damaged(std::size_t index) {
    return index % period == period / 2;
}

void damage(Bytes& record, Dice& dice) {
    const std::size_t count = 1 + dice.below(3);
    if (dice.one_in(2)) {
        const auto start = record.begin() + dice.below(record.size() - count + 1);
        record.erase(start, start + static_cast<std::ptrdiff_t>(count));
    } else {
        const Bytes noise = dice.bytes(count);
        record.insert(record.begin() + dice.below(record.size()), noise.begin(), noise.end());
    }
}

struct Outcome {
    std::size_t lost = 0;   // undamaged frames
    std::size_t wrong = 0;  // frames that were not sent there
};

/// Some converters pad with what the frames before left in their buffer, or in a ring of several.
void pad_with_stale_bytes(std::vector<Bytes>& records, const Frames& frames,
                          std::size_t buffers = 1) {
    for (std::size_t i = buffers; i < records.size(); ++i) {
        for (std::size_t at = 5 + frames[i].payload().size(); at < records[i].size(); ++at)
            records[i][at] = records[i - buffers][at];
    }
}

/// A bus as logs of real ones show it: every sender has its own period, and few of its bytes
/// change.
struct Bus {
    std::string_view name;
    std::size_t senders;
    bool is_extended;           // with eight bytes each, and FF where a sender has nothing to say
    std::size_t longest_burst;  // of one sender's frames
};

constexpr std::array buses = {Bus{"car", 160, false, 1}, Bus{"engine", 9, true, 1},
                              Bus{"NMEA 2000", 33, true, 8}};

Frames make_traffic(const Bus& bus, std::size_t count, Dice& dice) {
    const Byte unused = bus.is_extended ? 0xFF : 0;
    Frames senders(bus.senders);
    for (Frame& sender : senders) {
        sender.extended = bus.is_extended;
        sender.id = bus.is_extended ? 0x0CF00000 | dice.below(2) << 28 | dice.below(0x100) << 8
                                    : dice.below(0x800);
        sender.length = static_cast<Byte>(bus.is_extended || !dice.one_in(3) ? 8 : dice.below(8));
        for (Byte& byte : std::span{sender.data}.first(sender.length))
            byte = dice.one_in(2) ? dice.byte() : unused;
    }
    Frames frames;
    while (frames.size() < count) {
        // A few senders make most of the traffic, and others are first heard late.
        Frame& sender = senders[dice.below(1 + dice.below(1 + dice.below(senders.size())))];
        for (std::size_t burst = 1 + dice.below(bus.longest_burst); burst > 0; --burst) {
            if (sender.length > 0) sender.data[sender.id % sender.length] = dice.byte();
            frames.push_back(sender);
        }
    }
    frames.resize(count);
    return frames;
}

/// How the bytes reach the decoder.
enum class Arrival {
    at_once,       // from a file
    by_record,     // from a bus so quiet that the port is drained after each
    with_silence,  // from a bus that is quieter still
    by_packet,     // in a USB adapter's packets, which end anywhere
};

Decoded receive(const Conversion& conversion, const Encoded& encoded, Arrival arrival) {
    constexpr std::size_t packet_size = 32;
    Decoded decoded;
    const auto decoder = make_decoder(conversion, Flow::from_can, decoded);
    const Bytes bytes = encoded.joined();
    ByteView rest = bytes;
    for (std::size_t index = 0; !rest.empty(); ++index) {
        std::size_t size = rest.size();
        if (arrival == Arrival::by_packet) {
            size = std::min(size, packet_size);
        } else if (arrival != Arrival::at_once) {
            size = encoded.serial_frames[index].size();
        }
        decoder->feed(rest.first(size));
        decoder->pause(arrival == Arrival::with_silence ? Pause::silence : Pause::gap);
        rest = rest.subspan(size);
    }
    decoder->pause(Pause::end);
    return decoded;
}

struct Trial {
    const Mode* mode = &modes::fixed13;
    std::variant<Traffic, Bus> traffic;
    bool stale_padding = false;
    Arrival arrival = Arrival::at_once;
};

std::string name_of(const Trial& trial) {
    constexpr std::array traffic_names = {"random", "repetitive", "J1939"};
    constexpr std::array arrival_names = {"", ", by record", ", with silences", ", by packet"};
    const Bus* bus = std::get_if<Bus>(&trial.traffic);
    return fmt::format(
        "{}, {} traffic{}{}", trial.mode->name,
        bus != nullptr ? bus->name
                       : traffic_names[static_cast<std::size_t>(std::get<Traffic>(trial.traffic))],
        trial.stale_padding ? ", stale padding" : "",
        arrival_names[static_cast<std::size_t>(trial.arrival)]);
}

Frames make_traffic(const Trial& trial, Dice& dice) {
    constexpr std::size_t count = period * damages_per_seed;
    if (const Bus* bus = std::get_if<Bus>(&trial.traffic)) return make_traffic(*bus, count, dice);
    return make_traffic(std::get<Traffic>(trial.traffic), trial.mode->carries_fd(), count, dice);
}

Outcome measure(const Trial& trial) {
    const Conversion conversion{.mode = trial.mode};
    Outcome outcome;
    for (std::uint32_t seed = 0; seed < seeds; ++seed) {
        Dice dice(seed);
        const Frames frames = make_traffic(trial, dice);
        Encoded encoded = encode(conversion, Flow::from_can, frames);
        if (trial.stale_padding) pad_with_stale_bytes(encoded.serial_frames, frames);
        std::vector<std::uint64_t> ends;
        for (Bytes& record : encoded.serial_frames) {
            if (is_damaged(ends.size())) damage(record, dice);
            ends.push_back((ends.empty() ? 0 : ends.back()) + record.size());
        }

        const Decoded decoded = receive(conversion, encoded, trial.arrival);
        std::vector<bool> found(frames.size());
        for (std::size_t i = 0; i < decoded.frames.size(); ++i) {
            const std::size_t at =
                std::ranges::upper_bound(ends, decoded.middles[i]) - ends.begin();
            const bool is_right = decoded.frames[i] == frames[at] && !found[at];
            outcome.wrong += is_right ? 0 : 1;
            found[at] = found[at] || is_right;
        }
        for (std::size_t at = 0; at < frames.size(); ++at)
            outcome.lost += found[at] || is_damaged(at) ? 0 : 1;
    }
    MESSAGE(fmt::format("{}: {} lost and {} wrong in {} damages", name_of(trial), outcome.lost,
                        outcome.wrong, damages));
    return outcome;
}

constexpr std::size_t per_hundred(std::size_t count) {
    return count * damages / 100;
}

constexpr std::array arrivals = {Arrival::at_once, Arrival::by_record, Arrival::with_silence,
                                 Arrival::by_packet};

}  // namespace

TEST_CASE("damage: few sound frames are lost, and few wrong ones printed") {
    for (const Mode* mode : {&modes::usbcan, &modes::usbcan20, &modes::fixed69, &modes::fixed13}) {
        for (const Traffic traffic : {Traffic::random, Traffic::repetitive, Traffic::j1939}) {
            const Outcome outcome = measure({.mode = mode, .traffic = traffic});
            CHECK(outcome.lost <= per_hundred(10));
            CHECK(outcome.wrong <= per_hundred(10));
        }
    }
}

TEST_CASE("damage: fixed13 passes on few wrong frames, however its bytes arrive" *
          doctest::test_suite("long")) {
    for (const Arrival arrival : arrivals) {
        for (const Bus& bus : buses) {
            const Outcome outcome = measure({.traffic = bus, .arrival = arrival});
            CHECK(outcome.lost <= per_hundred(15));
            CHECK(outcome.wrong <= per_hundred(5));
        }
        const Outcome outcome = measure({.traffic = Traffic::random, .arrival = arrival});
        CHECK(outcome.lost <= per_hundred(15));
        CHECK(outcome.wrong <= per_hundred(10));
    }
}

TEST_CASE("fixed13 leaves nothing out of a sound stream, however its bytes arrive") {
    const Conversion conversion{.mode = &modes::fixed13};
    for (std::uint32_t seed = 0; seed < 120; ++seed) {
        INFO("seed ", seed);
        Dice dice(seed);
        const Frames frames = make_traffic(buses[seed % buses.size()], 1000, dice);
        const Decoded decoded = receive(conversion, encode(conversion, Flow::from_can, frames),
                                        arrivals[seed % arrivals.size()]);
        CHECK(decoded.frames == frames);
        CHECK(decoded.damages.empty());
    }
}

TEST_CASE("silences inside sound fixed13 records, whose IDs and data are small, cause no slip") {
    const Conversion conversion{.mode = &modes::fixed13};
    for (std::uint32_t seed = 0; seed < 300; ++seed) {
        INFO("seed ", seed);
        Dice dice(seed);
        Frames frames(50);
        for (Frame& frame : frames) {
            frame = {.id = dice.below(dice.one_in(2) ? 4 : 300),
                     .length = static_cast<Byte>(dice.below(9))};
            frame.data[dice.below(8)] = static_cast<Byte>(dice.below(9));
        }
        const Bytes bytes = encode(conversion, Flow::from_can, frames).joined();
        Encoded pieces;
        pieces.serial_frames.emplace_back(bytes.begin(), bytes.begin() + 26);
        for (const Byte byte : ByteView{bytes}.subspan(26)) {
            if (dice.one_in(20)) pieces.serial_frames.emplace_back();
            pieces.serial_frames.back().push_back(byte);
        }
        CHECK(receive(conversion, pieces, Arrival::with_silence).frames == frames);
    }
}

TEST_CASE("a suspect fixed13 record is left out, and the message has its bytes") {
    const std::string sound = "88 0C F0 04 00 FF FF FF 56 2B FF FF FF ";
    for (const std::string suspect :
         {"88 0C F0 04 00 FF FF FF 2B FF FF", "88 0C F0 04 00 FF FF FF 13 56 2B FF FF FF"}) {
        for (const std::size_t after : {1, 2, 8}) {
            INFO(suspect, ", before ", after);
            std::string hex = sound + suspect + ' ';
            for (std::size_t i = 0; i < after; ++i) hex += sound;
            const Decoded decoded = decode({.mode = &modes::fixed13}, Flow::from_can,
                                           {parse_hex_bytes(hex).value_or(Bytes{})});
            REQUIRE(decoded.frames.size() == 1 + after);
            CHECK(decoded.frames == Frames(1 + after, decoded.frames.front()));
            REQUIRE(decoded.damages.size() == 1);
            CHECK(decoded.damages[0].ends_with("this record may be wrong: " + suspect));
        }
    }
}

TEST_CASE("a line end after the last fixed13 record costs no frame") {
    for (const std::string ending : {"0A", "0D 0A"}) {
        const auto bytes = parse_hex_bytes("88 0C F0 04 00 FF FF FF 56 2B FF FF FF " + ending);
        CHECK(spell(decode({.mode = &modes::fixed13}, Flow::from_can, {bytes.value_or(Bytes{})})
                        .frames) == "0CF00400#FFFFFF562BFFFFFF");
    }
}

TEST_CASE("damage: stale padding does not hinder recovery") {
    for (const Mode* mode : {&modes::fixed13, &modes::fixed69}) {
        for (const Traffic traffic : {Traffic::random, Traffic::repetitive}) {
            const Outcome outcome =
                measure({.mode = mode, .traffic = traffic, .stale_padding = true});
            CHECK(outcome.lost <= per_hundred(mode == &modes::fixed13 ? 15 : 1));
            CHECK(outcome.wrong <= per_hundred(10));
        }
    }
}

TEST_CASE("damage: the Modbus modes lose only the damaged message") {
    for (const Mode* mode : {&modes::modbus, &modes::modbus_hub}) {
        for (std::uint32_t seed = 0; seed < 4; ++seed) {
            INFO(mode->name, ", seed ", seed);
            const Conversion conversion{.mode = mode};
            Dice dice(seed);
            Encoded line;
            std::vector<Bytes> sound;
            for (std::size_t i = 0; i < 30 * period; ++i) {
                const Bytes message = make_modbus_message(dice, seed % 2 == 0 ? 29 : 256);
                line.serial_frames.push_back(message);
                if (is_damaged(i)) damage(line.serial_frames.back(), dice);
                // Bytes that come before a message leave it whole.
                if (as_text(line.serial_frames.back()).contains(as_text(message)))
                    sound.push_back(message);
            }
            const Frames expected = decode(conversion, Flow::from_can, sound).frames;
            CHECK(decode(conversion, Flow::from_can, line.serial_frames).frames == expected);
            CHECK(decode(conversion, Flow::from_can, {line.joined()}).frames == expected);
        }
    }
}

TEST_CASE("sound records with stale padding pass" * doctest::test_suite("long")) {
    std::size_t misread = 0;
    for (std::uint32_t seed = 0; seed < 240; ++seed) {
        const Conversion conversion{.mode = seed % 4 < 2 ? &modes::fixed13 : &modes::fixed69};
        INFO(conversion.mode->name, ", seed ", seed);
        Dice dice(seed);
        const Frames frames =
            make_traffic(static_cast<Traffic>(seed % 2), conversion.mode->carries_fd(), 2000, dice);
        Encoded encoded = encode(conversion, Flow::from_can, frames);
        const std::size_t buffers = 1 + seed % 3;
        pad_with_stale_bytes(encoded.serial_frames, frames, buffers);
        const Decoded decoded = decode(conversion, Flow::from_can, {encoded.joined()});
        if (decoded.frames == frames) continue;
        // A ring's stale bytes can pass for a slip in the first records, before they are noticed.
        CHECK(buffers > 1);
        CHECK(!decoded.damages.empty());
        ++misread;
    }
    CHECK(misread <= 1);
}

TEST_CASE("a capture that ends inside a record keeps the whole ones" *
          doctest::test_suite("long")) {
    for (const Mode* mode : {&modes::fixed13, &modes::fixed69}) {
        for (std::uint32_t seed = 0; seed < 400; ++seed) {
            Dice dice(seed);
            Frames frames =
                make_traffic(static_cast<Traffic>(seed % 2), mode->carries_fd(), 60, dice);
            Encoded encoded = encode({.mode = mode}, Flow::from_can, frames);
            if (seed < 200) pad_with_stale_bytes(encoded.serial_frames, frames);
            frames.pop_back();
            for (Bytes& last = encoded.serial_frames.back(); last.size() > 1;) {
                last.pop_back();
                const Decoded decoded = decode({.mode = mode}, Flow::from_can, {encoded.joined()});
                INFO(mode->name, ", seed ", seed, ", ", last.size(), " bytes left");
                CHECK(!decoded.damages.empty());
                CHECK(decoded.frames == frames);
            }
        }
    }
}

TEST_CASE("a run of 000# is not taken for the header that its stale bytes resemble") {
    const Frame empty;
    Frame full;
    full.id = 0x11D730C7;
    full.extended = true;
    full.length = 8;
    full.data[2] = 0xF1;  // 00 00 00 00 F1 is the header of 0F1#
    Frame brief;
    brief.id = 0x123;
    brief.length = 1;
    for (const Mode* mode : {&modes::fixed13, &modes::fixed69}) {
        for (std::size_t run = 1; run <= 12; ++run) {
            INFO(mode->name, ", a run of ", run);
            Frames frames = {empty, full, brief, brief, brief, full};
            frames.insert(frames.end(), run, empty);
            frames.push_back(brief);
            const Conversion conversion{.mode = mode};
            Encoded encoded = encode(conversion, Flow::from_can, frames);
            pad_with_stale_bytes(encoded.serial_frames, frames);
            CHECK(spell(decode(conversion, Flow::from_can, {encoded.joined()}).frames) ==
                  spell(frames));
        }
    }
}

TEST_CASE("neither bursts nor a slip lead the decoder onto stale bytes that resemble a header" *
          doctest::test_suite("long")) {
    const Conversion conversion{.mode = &modes::fixed69};
    for (std::uint32_t seed = 0; seed < 400; ++seed) {
        INFO("seed ", seed);
        Dice dice(seed);
        Frames frames;
        for (const Frame& frame : make_traffic(Traffic::repetitive, true, 20, dice))
            frames.insert(frames.end(), period, frame);
        Encoded encoded = encode(conversion, Flow::from_can, frames);
        pad_with_stale_bytes(encoded.serial_frames, frames);
        damage(encoded.serial_frames[frames.size() / 2 + period / 2], dice);
        const Frames decoded = decode(conversion, Flow::from_can, {encoded.joined()}).frames;
        const auto wrong = std::ranges::count_if(
            decoded, [&](const Frame& frame) { return !std::ranges::contains(frames, frame); });
        CHECK(wrong <= 4);
    }
}

TEST_CASE("a capture that starts in mid-frame loses only that frame") {
    for (const Mode* mode : {&modes::fixed13, &modes::fixed69, &modes::usbcan, &modes::usbcan20,
                             &modes::transparent}) {
        const Conversion conversion{.mode = mode, .with_info = true, .with_id = true};
        std::size_t exact = 0;
        constexpr std::uint32_t trials = 600;
        for (std::uint32_t seed = 0; seed < trials; ++seed) {
            Dice dice(seed);
            // Any three zeros are a frame in transparent, so there a tail of them cannot be told.
            const auto traffic =
                static_cast<Traffic>(mode == &modes::transparent ? seed % 2 * 2 : seed % 3);
            Frames frames = make_traffic(traffic, mode->carries_fd(), 21, dice);
            Encoded encoded = encode(conversion, Flow::from_can, frames);
            Bytes& first = encoded.serial_frames[0];
            first.erase(first.begin(), first.begin() + 1 + dice.below(first.size() - 1));
            frames.erase(frames.begin());
            exact +=
                decode(conversion, Flow::from_can, {encoded.joined()}).frames == frames ? 1 : 0;
        }
        MESSAGE(mode->name, ": ", exact, " of ", trials, " exact");
        CHECK(exact >= trials * 98 / 100);
    }
}
