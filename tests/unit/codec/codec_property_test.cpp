// For every mode, flow and dialect: decode undoes encode, and reads may be cut anywhere.

#include <doctest/doctest.h>

#include <algorithm>

#include "codec/detect/identify.hpp"
#include "codec/modes/table.hpp"
#include "devices/table.hpp"
#include "settings/device.hpp"
#include "traffic.hpp"

using namespace canfdcom;
using namespace canfdcom::test;

namespace {

std::vector<Conversion> all_conversions() {
    std::vector<Conversion> list;
    for (const Mode* mode : {&modes::fixed69, &modes::usbcan, &modes::usbcan20, &modes::slcan,
                             &modes::head_tail, &modes::at_frame, &modes::damiao, &modes::robotell})
        list.push_back(complete_conversion(mode));
    list.push_back({.mode = &modes::head_tail,
                    .dialect = {.extended_type = 0x80},
                    .head = 0xFF,
                    .tail = 0xFF});
    for (const char* device : {"canfdcom", "can232", "can-module"}) {
        const Dialect dialect = find_device(device_table(), device).dialect;
        list.push_back({.mode = &modes::fixed13, .dialect = dialect});
        for (unsigned bits = 0; bits < 16; ++bits) {
            Conversion conversion{.mode = &modes::transparent,
                                  .dialect = dialect,
                                  .id = 0x123,
                                  .extended = (bits & 1) != 0};
            conversion.fd = conversion.brs = (bits & 2) != 0;
            if (conversion.fd && !dialect.has_fd()) continue;
            conversion.with_info = (bits & 4) != 0;
            conversion.with_id = (bits & 8) != 0;
            list.push_back(conversion);
            conversion.with_info = conversion.with_id = false;
            conversion.mode = &modes::transparent_id;
            conversion.id_offset = bits / 4;
            conversion.id_length = conversion.extended ? 1 + bits / 4 : 1 + bits / 8;
            list.push_back(conversion);
            if (bits >= 4) continue;
            conversion.mode = &modes::modbus;
            list.push_back(conversion);
            conversion.mode = &modes::modbus_hub;
            if (!conversion.fd) list.push_back(conversion);
        }
    }
    return list;
}

/// Frames that the conversion can carry whole.
Frames fitting_frames(const Conversion& conversion, Flow flow, Traffic traffic, Dice& dice) {
    constexpr std::size_t count = 120;
    if (conversion.mode->payload == Mode::Payload::modbus) {
        std::vector<Bytes> messages(count / 4);
        std::ranges::generate(messages, [&] { return make_modbus_message(dice); });
        return decode(conversion, flow, messages).frames;
    }
    Frames frames = make_traffic(traffic, conversion, count, dice);
    const bool has_id = conversion.with_id && flow == Flow::from_can;
    if (wire_of(conversion, flow).framing == Framing::content) {
        for (Frame& frame : frames) {
            if (conversion.mode == &modes::transparent && !has_id) frame.id = conversion.id;
        }
        return frames;
    }
    for (Frame& frame : frames) {
        const std::size_t length = std::max<std::size_t>(frame.length, conversion.id_offset + 1);
        std::uint32_t id = has_id ? frame.id & max_id(conversion.extended) : conversion.id;
        if (conversion.mode == &modes::transparent_id) {
            const std::size_t unused = 8 * ((conversion.extended ? 4 : 2) - conversion.id_length);
            id = frame.id & max_id(conversion.extended);
            id = conversion.dialect.short_id_is_high ? id >> unused << unused : id >> unused;
        }
        frame = conversion.configured_frame();
        frame.id = id;
        frame.set_payload(dice.bytes(length));
    }
    return frames;
}

template <typename Check>
void for_every_case(const Check& check) {
    std::uint32_t seed = 0;
    for (const Conversion& conversion : all_conversions()) {
        for (const Flow flow : {Flow::from_can, Flow::to_can}) {
            for (const Traffic traffic : {Traffic::random, Traffic::repetitive}) {
                Dice dice(++seed);
                INFO(flags_for(conversion), ", seed ", seed);
                check(conversion, flow, fitting_frames(conversion, flow, traffic, dice), dice);
            }
        }
    }
}

}  // namespace

TEST_CASE("decode undoes encode") {
    for_every_case([](const Conversion& conversion, Flow flow, const Frames& frames, Dice& dice) {
        const Encoded encoded = encode(conversion, flow, frames);
        REQUIRE(encoded.refusals.empty());
        REQUIRE(frames.size() >= 30);
        const Decoded by_line = decode(conversion, flow, encoded.serial_frames, &dice);
        CHECK(spell(by_line.frames) == spell(frames));
        CHECK(by_line.damages.empty());
        if (wire_of(conversion, flow).framing == Framing::gap) return;
        const Decoded raw = decode(conversion, flow, {encoded.joined()}, &dice);
        CHECK(spell(raw.frames) == spell(frames));
        CHECK(raw.damages.empty());
    });
}

TEST_CASE("encode undoes decode in the Modbus modes") {
    Dice dice(1);
    std::vector<Bytes> messages(200);
    std::ranges::generate(messages, [&] { return make_modbus_message(dice); });
    for (const Conversion& conversion : all_conversions()) {
        if (conversion.mode->payload != Mode::Payload::modbus) continue;
        const Frames frames = decode(conversion, Flow::to_can, messages).frames;
        CHECK(encode(conversion, Flow::from_can, frames).serial_frames == messages);
    }
}

TEST_CASE("how damaged bytes are cut into reads changes nothing, and none goes unreported") {
    for_every_case([](const Conversion& conversion, Flow flow, const Frames& frames, Dice& dice) {
        Encoded encoded = encode(conversion, flow, frames);
        for (Bytes& bytes : encoded.serial_frames) {
            if (dice.one_in(12)) bytes.erase(bytes.begin() + dice.below(bytes.size()));
            if (dice.one_in(12)) append(bytes, dice.bytes(dice.below(90)));
        }
        for (const auto& input : {encoded.serial_frames, {encoded.joined()}}) {
            const Decoded whole = decode(conversion, flow, input);
            const Decoded cut = decode(conversion, flow, input, &dice);
            CHECK(spell(cut.frames) == spell(whole.frames));
            CHECK(cut.damages == whole.damages);
            // SLCAN's empty lines are neither records nor damage.
            if (conversion.mode != &modes::slcan) CHECK(whole.accounted >= encoded.joined().size());
        }
    });
}

TEST_CASE("a sound stream that stalls anywhere still gives its frames") {
    for (std::uint32_t seed = 0; seed < 60; ++seed) {
        for (const Mode* mode : {&modes::fixed13, &modes::fixed69, &modes::usbcan, &modes::usbcan20,
                                 &modes::slcan, &modes::transparent, &modes::head_tail,
                                 &modes::at_frame, &modes::damiao, &modes::robotell}) {
            INFO(mode->name, ", seed ", seed);
            const Conversion conversion = complete_conversion(mode);
            Dice dice(seed);
            const Frames frames =
                make_traffic(static_cast<Traffic>(seed % 3), conversion, 60, dice);
            const Bytes bytes = encode(conversion, Flow::from_can, frames).joined();
            Decoded decoded;
            const auto decoder = make_decoder(conversion, Flow::from_can, decoded);
            for (ByteView rest = bytes; !rest.empty();) {
                const std::size_t size = std::min<std::size_t>(1 + dice.below(60), rest.size());
                decoder->feed(rest.first(size));
                decoder->pause(Pause::silence);
                rest = rest.subspan(size);
            }
            decoder->pause(Pause::end);
            CHECK(decoded.frames == frames);
            CHECK(decoded.damages.size() == 0);
        }
    }
}

TEST_CASE("Modbus senders whose segments interleave are each reassembled") {
    for (const Mode* mode : {&modes::modbus, &modes::modbus_hub}) {
        const Conversion conversion{.mode = mode};
        Dice dice(7);
        std::vector<Bytes> messages;
        std::vector<Frames> senders;
        while (messages.size() < 20) {
            const Bytes message = make_modbus_message(dice);
            if (std::ranges::contains(messages, message[0], [](const Bytes& m) { return m[0]; }))
                continue;
            messages.push_back(message);
            senders.push_back(decode(conversion, Flow::to_can, {message}).frames);
        }
        Frames bus;
        while (!senders.empty()) {
            Frames& sender = senders[dice.below(senders.size())];
            bus.push_back(sender.front());
            sender.erase(sender.begin());
            std::erase(senders, Frames{});
        }
        const Encoded encoded = encode(conversion, Flow::from_can, bus);
        CHECK(encoded.refusals.empty());
        CHECK(std::ranges::is_permutation(encoded.serial_frames, messages));
    }
}
