// modbus: the address is the ID; function and data follow a header byte; the CRC is left out.

#include <algorithm>

#include "base/format.hpp"
#include "codec/modes/modbus/modbus_finder.hpp"
#include "codec/modes/modbus/modbus_reassembler.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom {
namespace {

using modbus::Part;

constexpr Byte segmented = 0x80;
constexpr unsigned part_shift = 5;
constexpr unsigned counter_period = 32;
constexpr std::array<Part, 3> parts = {Part::first, Part::middle, Part::last};

/// Calls `emit(header, part, counter, body)` for each frame. FD frames are never padded, since no
/// field would tell the receiver the length.
template <typename Emit>
void segment(ByteView message, bool fd, const Emit& emit) {
    ByteView body = message.subspan(1, message.size() - 1 - modbus::crc_size);
    if (is_valid_length(body.size() + 1, fd)) {
        emit(Byte{0}, Part::single, 0U, body);
        return;
    }
    for (unsigned count = 1; !body.empty(); ++count) {
        const std::size_t size = largest_length_within(body.size() + 1, fd) - 1;
        const unsigned part = count == 1 ? 0 : size < body.size() ? 1 : 2;
        const unsigned counter = count % counter_period;
        emit(static_cast<Byte>(segmented | part << part_shift | counter), parts[part], counter,
             body.first(size));
        body = body.subspan(size);
    }
}

class ModbusDecoder final : public modbus::MessageFinder {
public:
    ModbusDecoder(const Conversion& conversion, Flow /*flow*/, DecoderSink& sink)
        : MessageFinder(conversion, sink), frame_(conversion.configured_frame()) {}

private:
    void on_message(const Record& message) override {
        frame_.id = message.bytes[0];
        segment(message.bytes, frame_.fd, [&](Byte header, Part, unsigned, ByteView body) {
            modbus::fill_segment(frame_, header, body);
            emit(frame_, message);
        });
    }

    Frame frame_;
};

class ModbusEncoder final : public modbus::Reassembler {
public:
    using Reassembler::Reassembler;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (frame.id > 0xFF) {
            refuse(tag, fmt::format("ID {} is above FF, so it is not a Modbus address",
                                    format_id(frame.id, frame.extended)));
            return;
        }
        if (!require_segment(frame, tag)) return;
        const auto address = static_cast<Byte>(frame.id);
        const Byte header = frame.data[0];
        const unsigned part = header >> part_shift & 3U;
        const unsigned counter = header % counter_period;
        // The manuals' examples count from 1 and their tables from 0.
        const bool valid_segment =
            header >= segmented && part < parts.size() && (part != 0 || counter <= 1);
        if (header == 0 || valid_segment) {
            add({address, header == 0 ? Part::single : parts[part], counter, counter_period}, frame,
                tag);
        } else {
            refuse_header(address, frame, tag);
        }
    }

private:
    void on_complete(Bytes& message, const Frame& last, std::uint64_t tag) override {
        if (last.length > max_classic_length) trim_padding(message, last.length);
        modbus::append_crc(message);
        send_message(message, tag);
    }

    /// Other senders may pad an FD frame; only the function code can tell zeros from data.
    static void trim_padding(Bytes& message, std::size_t frame_length) {
        const std::size_t most_padding =
            frame_length - largest_length_within(frame_length - 1, true) - 1;
        const std::size_t padded = message.size() + modbus::crc_size;
        auto lengths = modbus::allowed_lengths(message);
        std::ranges::sort(lengths, std::greater{});
        if (std::ranges::contains(lengths, padded)) return;
        for (const std::size_t length : lengths) {
            if (length == 0 || length > padded || padded - length > most_padding) continue;
            if (!all_zero(ByteView{message}.last(padded - length))) continue;
            message.resize(length - modbus::crc_size);
            return;
        }
    }
};

Fields explain_modbus(const Conversion& conversion, Flow /*flow*/, ByteView record) {
    std::string headers;
    if (modbus::is_message(record)) {
        segment(record, conversion.fd, [&](Byte header, Part part, unsigned counter, ByteView) {
            headers += modbus::explain_segment(header, part, counter);
        });
    }
    return modbus::explain_message(record, headers);
}

}  // namespace

const Mode modes::modbus = {
    .name = "modbus",
    .payload = Mode::Payload::modbus,
    .fd = Mode::Fd::if_set,
    .wire = always(Wire{Framing::crc_and_gap}),
    .make_decoder = construct<ModbusDecoder>,
    .make_encoder = construct<ModbusEncoder>,
    .explain = explain_modbus,
    .make_whole = [](Frame& frame) { frame.data[0] = 0; },
    .detection = Detection{.weigh = always(24)},
};

}  // namespace canfdcom
