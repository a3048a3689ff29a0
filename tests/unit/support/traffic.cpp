#include "traffic.hpp"

#include <algorithm>
#include <utility>

#include "codec/modes/modbus/modbus_rtu.hpp"
#include "codec/modes/table.hpp"
#include "logs/writers/writers.hpp"

namespace canfdcom::test {
namespace {

Frame random_frame(bool may_be_fd, Dice& dice) {
    Frame frame{.extended = dice.one_in(2), .fd = may_be_fd && dice.one_in(2)};
    frame.id = dice.below(max_id(frame.extended) + 1);
    frame.brs = frame.fd && dice.one_in(2);
    frame.remote = !frame.fd && dice.one_in(10);
    frame.set_payload(dice.bytes(length_of_dlc[dice.below(frame.fd ? 16 : 9)]));
    return frame;
}

Frames make_senders(Traffic traffic, bool fd, Dice& dice) {
    Frames senders(12);
    for (Frame& frame : senders) {
        frame = random_frame(fd && traffic == Traffic::repetitive, dice);
        frame.remote = false;
        if (traffic == Traffic::j1939) {
            frame = {.id = 0x18FE0000 | dice.below(0x10000), .extended = true, .length = 8};
        } else if (!frame.fd && !dice.one_in(3)) {
            frame.length = 8;
        }
    }
    if (traffic == Traffic::repetitive) {
        senders[0] = {};
        senders[1] = {.id = 0x080};
        senders[2] = {.id = 0x100, .length = 8};
        senders[3] = {.id = 0, .length = 2};
    }
    return senders;
}

}  // namespace

Bytes Dice::bytes(std::size_t count) {
    Bytes result(count);
    std::ranges::generate(result, [this] { return byte(); });
    return result;
}

Frames make_traffic(Traffic traffic, bool fd, std::size_t count, Dice& dice) {
    const Frames senders = make_senders(traffic, fd, dice);
    Frames frames(count);
    for (Frame& frame : frames) {
        if (traffic == Traffic::random) {
            frame = random_frame(fd, dice);
            continue;
        }
        frame = senders[dice.below(senders.size())];
        const Byte usual = traffic == Traffic::j1939 ? 0xFF : 0;
        for (Byte& byte : std::span{frame.data}.first(frame.length))
            byte = dice.one_in(5) ? dice.byte() : usual;
    }
    return frames;
}

Conversion complete_conversion(const Mode* mode) {
    return {.mode = mode,
            .fd = mode->carries_fd(),
            .with_info = true,
            .with_id = true,
            .head = 0x40,
            .tail = 0x1A};
}

Frames make_traffic(Traffic traffic, const Conversion& conversion, std::size_t count, Dice& dice) {
    Frames frames = make_traffic(traffic, conversion.fd, count, dice);
    const auto is_refused = [&](const Frame& frame) {
        return !encode(conversion, Flow::from_can, {frame}).refusals.empty();
    };
    const bool lacks_remote = is_refused({.id = max_extended_id, .extended = true, .remote = true});
    const bool lacks_standard = is_refused({}) && !is_refused({.extended = true});
    for (Frame& frame : frames) {
        frame.remote &= !lacks_remote;
        frame.extended |= lacks_standard;
    }
    return frames;
}

Bytes make_modbus_message(Dice& dice, std::size_t longest) {
    Bytes message{static_cast<Byte>(1 + dice.below(247))};
    const auto registers = static_cast<Byte>(1 + dice.below((longest - 9) / 2));
    const auto size = static_cast<Byte>(2 * registers);
    switch (dice.below(5)) {
        case 0: append(message, Bytes{3, dice.byte(), dice.byte(), 0, registers}); break;
        case 1: append(message, Bytes{6, 0, dice.byte(), dice.byte(), dice.byte()}); break;
        case 2: append(message, Bytes{0x83, 2}); break;
        case 3:
            append(message, Bytes{3, size});
            append(message, dice.one_in(3) ? Bytes(size) : dice.bytes(size));
            break;
        default:
            append(message, Bytes{0x10, 0, dice.byte(), 0, registers, size});
            append(message, dice.bytes(size));
    }
    modbus::append_crc(message);
    return message;
}

Bytes Encoded::joined() const {
    Bytes bytes;
    for (const Bytes& serial_frame : serial_frames) append(bytes, serial_frame);
    return bytes;
}

Encoded encode(const Conversion& conversion, Flow flow, const Frames& frames) {
    struct Collector final : SerialSink {
        Encoded encoded;
        void on_serial_frame(ByteView bytes) override {
            encoded.serial_frames.emplace_back(bytes.begin(), bytes.end());
        }
        void on_refusal(const Refusal& refusal) override { encoded.refusals.push_back(refusal); }
    } collector;
    const auto encoder = make_encoder(conversion, flow, collector);
    for (std::size_t i = 0; i < frames.size(); ++i) encoder->encode(frames[i], i);
    encoder->finish();
    return collector.encoded;
}

void Decoded::on_frame(const FrameEvent& event) {
    frames.push_back(event.frame);
    middles.push_back(event.record.offset + event.record.bytes.size() / 2);
    const std::uint64_t end = event.record.offset + event.record.bytes.size();
    if (std::exchange(record_end, end) != end) accounted += event.record.bytes.size();
}

void Decoded::on_damage(const Damage& damage) {
    damages.push_back(std::to_string(damage.start.offset) + ": " + describe(damage).text);
    accounted += damage.length;
}

Decoded decode(const Conversion& conversion, Flow flow, const std::vector<Bytes>& serial_frames,
               Dice* dice) {
    Decoded decoded;
    const auto decoder = make_decoder(conversion, flow, decoded);
    for (const Bytes& serial_frame : serial_frames) {
        for (ByteView rest = serial_frame; !rest.empty();) {
            const std::size_t wanted =
                dice == nullptr ? rest.size() : 1 + dice->below(dice->one_in(4) ? 200 : 4);
            const std::size_t size = std::min(wanted, rest.size());
            decoder->feed(rest.first(size));
            rest = rest.subspan(size);
        }
        decoder->pause(Pause::gap);
    }
    decoder->pause(Pause::end);
    return decoded;
}

std::string spell(const Frames& frames) {
    std::string text;
    for (const Frame& frame : frames) text += (text.empty() ? "" : " ") + to_string(frame);
    return text;
}

}  // namespace canfdcom::test
