#include <doctest/doctest.h>

#include "base/hex.hpp"
#include "codec/detect/detector.hpp"
#include "codec/modes/table.hpp"
#include "traffic.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

struct Detected final : ModeDetector::Listener {
    explicit Detected(ByteView bytes) {
        ModeDetector detector({}, all_modes(), *this);
        const auto decoder = detector.make_decoder(Flow::from_can, decoded);
        decoder->feed(bytes);
        detector.finish();
        decoder->pause(Pause::end);
    }

    void on_detected(const Conversion& conversion, bool /*provisional*/) override {
        mode = conversion.mode;
        flags = flags_for(conversion);
    }
    void on_undetected(const Message& why) override { reason = why.text; }

    Decoded decoded;
    const Mode* mode = nullptr;
    std::string flags;
    std::string reason;
};

Detected detect(std::string_view hex) {
    return Detected(parse_hex_bytes(hex).value_or(Bytes{}));
}

constexpr std::array detectable = {
    &modes::fixed13,     &modes::fixed69,   &modes::usbcan,   &modes::usbcan20, &modes::slcan,
    &modes::transparent, &modes::head_tail, &modes::at_frame, &modes::damiao,   &modes::robotell};

}  // namespace

TEST_CASE("detection: 20 frames show the mode, also from mid-frame" * doctest::test_suite("long")) {
    constexpr std::uint32_t trials = 300;
    for (const Mode* mode : detectable) {
        for (const bool from_mid_frame : {false, true}) {
            std::size_t right = 0;
            std::size_t wrong = 0;
            for (std::uint32_t seed = 0; seed < trials; ++seed) {
                Dice dice(seed);
                const auto traffic = static_cast<Traffic>(seed % 3);
                Conversion conversion = complete_conversion(mode);
                conversion.fd &= seed % 2 == 0;
                Encoded encoded =
                    encode(conversion, Flow::from_can, make_traffic(traffic, conversion, 20, dice));
                Bytes& first = encoded.serial_frames[0];
                if (from_mid_frame)
                    first.erase(first.begin(), first.begin() + 1 + dice.below(first.size() - 1));
                const Detected detection(encoded.joined());
                // J1939 is the same bytes in fixed13 and transparent.
                const bool is_twin = traffic == Traffic::j1939 && mode == &modes::transparent &&
                                     detection.mode == &modes::fixed13;
                if (detection.mode) ++(detection.mode == mode || is_twin ? right : wrong);
            }
            MESSAGE(mode->name, std::string(from_mid_frame ? " from mid-frame: " : ": "), right,
                    " right and ", wrong, " wrong of ", trials);
            CHECK(right == trials);
        }
    }
}

TEST_CASE("detection: 20 frames show any head and tail") {
    for (std::uint32_t seed = 0; seed < 900; ++seed) {
        Dice dice(seed);
        Conversion conversion{.mode = &modes::head_tail, .head = dice.byte(), .tail = dice.byte()};
        conversion.dialect.extended_type = seed % 2 == 0 ? 0x08 : 0x80;
        if (seed % 5 == 0) conversion.head = conversion.tail = 1 + dice.below(255);
        Frames frames = make_traffic(static_cast<Traffic>(seed % 3), conversion, 21, dice);
        Encoded encoded = encode(conversion, Flow::from_can, frames);
        Bytes& first = encoded.serial_frames[0];
        first.erase(first.begin(), first.begin() + 1 + dice.below(first.size()));
        frames.erase(frames.begin());
        const Detected detection(encoded.joined());
        INFO("seed ", seed, ": ", detection.reason);
        CHECK(detection.flags == flags_for(conversion));
        CHECK(spell(detection.decoded.frames) == spell(frames));
    }
}

TEST_CASE("detection: frames of another mode that end alike are not taken for head-tail") {
    for (const Mode* mode : {&modes::transparent, &modes::fixed13, &modes::usbcan}) {
        for (const char* data : {"FFFFFFFFFFFFFFFC", "0000000000000000", "0102030405060708"}) {
            for (const std::size_t count : {20, 2000}) {
                Frame frame{.id = 1};
                frame.set_payload(parse_hex_bytes(data).value_or(Bytes{}));
                const Frames frames(count, frame);
                const Detected detection(
                    encode(complete_conversion(mode), Flow::from_can, frames).joined());
                INFO(mode->name, ", ", std::string(data), ", ", count);
                CHECK(detection.mode == mode);
                CHECK(detection.decoded.frames == frames);
            }
        }
    }
}

TEST_CASE("detection: a conversation in AT commands shows no mode") {
    CHECK_FALSE(Detected(as_bytes("AT+VER\r\n+VER:1.0\r\nOK\r\nAT+CAN=500\r\nOK\r\n")).mode);
}

TEST_CASE("detection: noise is never decoded" * doctest::test_suite("long")) {
    constexpr std::uint32_t trials = 3000;
    for (std::uint32_t seed = 0; seed < trials; ++seed) {
        Dice dice(seed);
        Bytes noise = dice.bytes(1 + dice.below(seed % 30 == 0 ? 5000 : 120));
        // At a wrong baud, a UART makes mostly runs of equal bits.
        constexpr std::array<Byte, 10> runs = {0,    0,    0x80, 0xC0, 0xE0,
                                               0xF8, 0xFE, 0xFF, 0x78, 0x1E};
        if (seed % 2 != 0) {
            for (Byte& byte : noise) byte = runs[byte % runs.size()];
        }
        const Detected detection(noise);
        INFO("seed ", seed);
        CHECK(detection.decoded.frames.empty());
    }
    CHECK(Detected(Bytes(1300)).decoded.frames.empty());
    CHECK(Detected(Bytes(1300, 0xAA)).decoded.frames.empty());
}

TEST_CASE("one frame decides where it is beyond doubt") {
    CHECK(detect("AA C2 03 01 11 22 55").mode == &modes::usbcan);
    CHECK(detect("AA 55 01 01 01 23 01 00 00 08 11 22 33 44 55 66 77 88 00 93").mode ==
          &modes::usbcan20);
    CHECK(detect("06 00 00 03 FF 11 22 33 44 55 66 00 00").mode == &modes::fixed13);
    CHECK(detect("88 12 34 56 78 11 22 33 44 55 66 77 88").mode == &modes::fixed13);
    CHECK(detect("74 31 32 33 31 41 42 0D").mode == &modes::slcan);
    CHECK(detect("41 54 24 60 00 00 02 11 22 0D 0A").mode == &modes::at_frame);
    CHECK(detect("AA 11 08 00 00 00 00 00 01 02 03 04 05 06 07 55").mode == &modes::damiao);
    CHECK_FALSE(detect("27 05 00 00 00 01 0B 39").mode);
    CHECK_FALSE(detect("01 02 03 04").mode);
}

TEST_CASE("a packet that two modes share speaks for neither") {
    const Detected detection = detect(
        "AA C2 03 01 11 22 55 AA C2 03 01 11 22 56 "
        "AA 55 12 05 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 18");
    CHECK(detection.mode == &modes::usbcan);
    CHECK(spell(detection.decoded.frames) == "103#1122");
}

TEST_CASE("Modbus RTU fits two modes, and both are named") {
    const Detected detection = detect("01 03 00 00 00 02 C4 0B 01 03 04 00 B4 00 08 BB D3");
    CHECK_FALSE(detection.mode);
    CHECK(detection.reason.ends_with("give --mode modbus or --mode modbus-hub"));
}

TEST_CASE("a late short frame tells transparent from fixed13") {
    for (const Mode* mode : {&modes::fixed13, &modes::transparent}) {
        Dice dice(3);
        Frames frames = make_traffic(Traffic::j1939, false, 1000, dice);
        for (const Frame& frame : make_traffic(Traffic::random, false, 50, dice))
            frames.push_back(frame);
        const Conversion conversion{.mode = mode, .with_info = true, .with_id = true};
        const Detected detection(encode(conversion, Flow::from_can, frames).joined());
        CHECK(detection.mode == mode);
        CHECK(detection.decoded.frames == frames);
    }
}
