// Recovery from 1-3 bytes dropped or inserted in every 50th frame. docs/performance.md has the
// figures, which `unit-tests -tc='damage:*'` prints.

#include <doctest/doctest.h>

#include <algorithm>

#include "base/format.hpp"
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

Outcome measure(Mode mode, Traffic traffic, bool stale_padding = false) {
    const Conversion conversion{.mode = mode};
    Outcome outcome;
    for (std::uint32_t seed = 0; seed < seeds; ++seed) {
        Dice dice(seed);
        const Frames frames =
            make_traffic(traffic, carries_fd(mode), period * damages_per_seed, dice);
        Encoded encoded = encode(conversion, Flow::from_can, frames);
        if (stale_padding) pad_with_stale_bytes(encoded.serial_frames, frames);
        std::vector<std::uint64_t> ends;
        for (Bytes& record : encoded.serial_frames) {
            if (is_damaged(ends.size())) damage(record, dice);
            ends.push_back((ends.empty() ? 0 : ends.back()) + record.size());
        }

        const Decoded decoded = decode(conversion, Flow::from_can, {encoded.joined()});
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
    MESSAGE(fmt::format("{}, {} traffic{}: {} lost and {} wrong in {} damages", name_of(mode),
                        std::array{"random", "repetitive", "J1939"}[static_cast<int>(traffic)],
                        stale_padding ? ", stale padding" : "", outcome.lost, outcome.wrong,
                        damages));
    return outcome;
}

}  // namespace

TEST_CASE("damage: few sound frames are lost, and few wrong ones printed") {
    for (const Mode mode : {Mode::usbcan, Mode::usbcan20, Mode::fixed69, Mode::fixed13}) {
        for (const Traffic traffic : {Traffic::random, Traffic::repetitive, Traffic::j1939}) {
            const Outcome outcome = measure(mode, traffic);
            CHECK(outcome.lost <= damages / 10);
            CHECK(outcome.wrong <= (mode == Mode::fixed13 ? damages : damages / 10));
        }
    }
}

TEST_CASE("damage: stale padding does not hinder recovery") {
    for (const Mode mode : {Mode::fixed13, Mode::fixed69}) {
        for (const Traffic traffic : {Traffic::random, Traffic::repetitive}) {
            const Outcome outcome = measure(mode, traffic, true);
            CHECK(outcome.lost <= damages / 10);
            CHECK(outcome.wrong <= (mode == Mode::fixed13 ? damages : damages / 10));
        }
    }
}

TEST_CASE("damage: the Modbus modes lose only the damaged message") {
    for (const Mode mode : {Mode::modbus, Mode::modbus_hub}) {
        for (std::uint32_t seed = 0; seed < 4; ++seed) {
            INFO(name_of(mode), ", seed ", seed);
            const Conversion conversion{.mode = mode};
            Dice dice(seed);
            Encoded line;
            std::vector<Bytes> sound;
            for (std::size_t i = 0; i < 30 * period; ++i) {
                const Bytes message = make_modbus_message(dice, seed % 2 == 0 ? 29 : 256);
                line.serial_frames.push_back(message);
                if (is_damaged(i)) damage(line.serial_frames.back(), dice);
                // Bytes that come before a message leave it whole.
                if (as_text(line.serial_frames.back()).find(as_text(message)) != std::string::npos)
                    sound.push_back(message);
            }
            const Frames expected = decode(conversion, Flow::from_can, sound).frames;
            CHECK(decode(conversion, Flow::from_can, line.serial_frames).frames == expected);
            CHECK(decode(conversion, Flow::from_can, {line.joined()}).frames == expected);
        }
    }
}

TEST_CASE("sound records with stale padding pass") {
    std::size_t misread = 0;
    for (std::uint32_t seed = 0; seed < 240; ++seed) {
        const Conversion conversion{.mode = seed % 4 < 2 ? Mode::fixed13 : Mode::fixed69};
        INFO(name_of(conversion.mode), ", seed ", seed);
        Dice dice(seed);
        const Frames frames =
            make_traffic(static_cast<Traffic>(seed % 2), carries_fd(conversion.mode), 2000, dice);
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

TEST_CASE("a capture that ends inside a record keeps the whole ones") {
    for (const Mode mode : {Mode::fixed13, Mode::fixed69}) {
        for (std::uint32_t seed = 0; seed < 400; ++seed) {
            Dice dice(seed);
            Frames frames =
                make_traffic(static_cast<Traffic>(seed % 2), carries_fd(mode), 60, dice);
            Encoded encoded = encode({.mode = mode}, Flow::from_can, frames);
            if (seed < 200) pad_with_stale_bytes(encoded.serial_frames, frames);
            frames.pop_back();
            for (Bytes& last = encoded.serial_frames.back(); last.size() > 1;) {
                last.pop_back();
                const Decoded decoded = decode({.mode = mode}, Flow::from_can, {encoded.joined()});
                INFO(name_of(mode), ", seed ", seed, ", ", last.size(), " bytes left");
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
    for (const Mode mode : {Mode::fixed13, Mode::fixed69}) {
        for (std::size_t run = 1; run <= 12; ++run) {
            INFO(name_of(mode), ", a run of ", run);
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

TEST_CASE("neither bursts nor a slip lead the decoder onto stale bytes that resemble a header") {
    const Conversion conversion{.mode = Mode::fixed69};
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
        const auto wrong = std::ranges::count_if(decoded, [&](const Frame& frame) {
            return std::ranges::find(frames, frame) == frames.end();
        });
        CHECK(wrong <= 4);
    }
}

TEST_CASE("a capture that starts in mid-frame loses only that frame") {
    for (const Mode mode :
         {Mode::fixed13, Mode::fixed69, Mode::usbcan, Mode::usbcan20, Mode::transparent}) {
        const Conversion conversion{.mode = mode, .with_info = true, .with_id = true};
        std::size_t exact = 0;
        constexpr std::uint32_t trials = 600;
        for (std::uint32_t seed = 0; seed < trials; ++seed) {
            Dice dice(seed);
            // Any three zeros are a frame in transparent, so there a tail of them cannot be told.
            const auto traffic =
                static_cast<Traffic>(mode == Mode::transparent ? seed % 2 * 2 : seed % 3);
            Frames frames = make_traffic(traffic, carries_fd(mode), 21, dice);
            Encoded encoded = encode(conversion, Flow::from_can, frames);
            Bytes& first = encoded.serial_frames[0];
            first.erase(first.begin(), first.begin() + 1 + dice.below(first.size() - 1));
            frames.erase(frames.begin());
            exact +=
                decode(conversion, Flow::from_can, {encoded.joined()}).frames == frames ? 1 : 0;
        }
        MESSAGE(name_of(mode), ": ", exact, " of ", trials, " exact");
        CHECK(exact >= trials * 98 / 100);
    }
}
