// modbus-hub: the address gives the ID; function, data and CRC follow a header byte.

#include <algorithm>

#include "base/format.hpp"
#include "codec/modes/modbus/hub_packet.hpp"
#include "codec/modes/modbus/modbus_finder.hpp"
#include "codec/modes/modbus/modbus_reassembler.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom {
namespace {

using modbus::Part;

constexpr Byte first_bit = 0x80;
constexpr Byte last_bit = 0x40;
constexpr Byte reserved_bits = 0x30;  // bit 3 is ignored: one paragraph of the manual counts in it
constexpr unsigned hub_counter_period = 8;

Part part_of(Byte header) {
    constexpr std::array<Part, 4> parts = {Part::middle, Part::last, Part::first, Part::single};
    return parts[header >> 6];
}

/// Calls `emit(header, body)` for each frame.
template <typename Emit>
void segment(ByteView message, const Emit& emit) {
    ByteView body = message.subspan(1);
    for (unsigned count = 0; !body.empty(); ++count) {
        const std::size_t size = std::min(body.size(), max_classic_length - 1);
        emit(static_cast<Byte>((count == 0 ? first_bit : 0) | (size == body.size() ? last_bit : 0) |
                               count % hub_counter_period),
             body.first(size));
        body = body.subspan(size);
    }
}

class HubDecoder final : public modbus::MessageFinder {
public:
    HubDecoder(const Conversion& conversion, Flow /*flow*/, DecoderSink& sink)
        : MessageFinder(conversion, sink, hub::packet_size),
          frame_{.extended = conversion.extended} {}

private:
    void on_message(const Record& message) override {
        frame_.id = std::uint32_t{message.bytes[0]} << hub::id_shift(frame_.extended);
        segment(message.bytes, [&](Byte header, ByteView body) {
            modbus::fill_segment(frame_, header, body);
            emit(frame_, message);
        });
    }

    Frame frame_;
};

class HubEncoder final : public modbus::Reassembler {
public:
    using Reassembler::Reassembler;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!require_classic(frame, tag) || !require_segment(frame, tag)) return;
        const unsigned shift = hub::id_shift(frame.extended);
        const auto address = static_cast<Byte>(frame.id >> shift);
        if (std::uint32_t{address} << shift != frame.id) {
            refuse(tag, fmt::format("ID {} is not a Modbus address{}",
                                    format_id(frame.id, frame.extended),
                                    frame.extended ? " shifted left by 18 bits" : ""));
            return;
        }
        const Byte header = frame.data[0];
        const unsigned counter = header % hub_counter_period;
        if ((header & reserved_bits) != 0 || ((header & first_bit) != 0 && counter != 0)) {
            refuse_header(address, frame, tag);
        } else {
            add({address, part_of(header), counter, hub_counter_period}, frame, tag);
        }
    }

private:
    void on_complete(Bytes& message, const Frame& /*last*/, std::uint64_t tag) override {
        send_message(message, tag);
    }
};

Fields explain_hub(const Conversion& /*conversion*/, Flow /*flow*/, ByteView record) {
    if (!record.empty() && hub::packet_size(record) == record.size())
        return hub::explain_packet(record);
    std::string headers;
    if (modbus::is_message(record)) {
        segment(record, [&](Byte header, ByteView) {
            headers +=
                modbus::explain_segment(header, part_of(header), header % hub_counter_period);
        });
    }
    return modbus::explain_message(record, headers);
}

/// The header takes the place of the address, which is 0.
void make_single_segment(Frame& frame) {
    if (frame.length < modbus::shortest_message) return;
    Bytes message(frame.data.begin(), frame.data.begin() + frame.length - modbus::crc_size);
    message[0] = 0;
    modbus::append_crc(message);
    message[0] = first_bit | last_bit;
    frame.set_payload(message);
}

}  // namespace

const Mode modes::modbus_hub = {
    .name = "modbus-hub",
    .payload = Mode::Payload::modbus,
    .wire = always(Wire{Framing::crc_and_gap}),
    .make_decoder = construct<HubDecoder>,
    .make_encoder = construct<HubEncoder>,
    .explain = explain_hub,
    .make_whole = make_single_segment,
    .detection = Detection{.weigh = always(24)},
};

}  // namespace canfdcom
