// transparent-id: the ID sits inside the serial frame, and all other bytes are payload.

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "codec/gap_decoder.hpp"
#include "codec/mode_encoder.hpp"

namespace canfdcom {
namespace {

std::size_t id_shift(const Conversion& conversion) {
    if (!conversion.dialect.short_id_is_high) return 0;
    return 8 * (id_size(conversion.extended) - conversion.id_length);
}

std::uint32_t read_id(const Conversion& conversion, ByteView serial_frame) {
    return load_big_endian(serial_frame.subspan(conversion.id_offset, conversion.id_length))
           << id_shift(conversion);
}

class TransparentIdDecoder final : public GapDecoder {
public:
    TransparentIdDecoder(const Conversion& conversion, Flow flow, DecoderSink& sink)
        : GapDecoder(
              sink, conversion.longest_serial_frame,
              {"the serial frame is longer than the converter's limit", 0, FaultKind::too_long}),
          conversion_(conversion),
          flow_(flow),
          frame_(conversion.configured_frame()) {}

private:
    void convert() override {
        static constexpr std::string_view ran_together =
            "the data does not fit one CAN frame, so frames may have run together";
        const std::size_t id_end = conversion_.id_offset + conversion_.id_length;
        if (pending() < id_end) {
            skip(pending(), {ends_before_id, pending() - 1, FaultKind::incomplete});
            return;
        }
        frame_.id = read_id(conversion_, rest());
        const bool doubtful = flow_ == Flow::from_can &&
                              !is_valid_length(pending() - conversion_.id_length, frame_.fd);
        if (frame_.id > max_id(frame_.extended)) {
            skip(pending(), {id_too_large, conversion_.id_offset});
        } else if (doubtful && conversion_.role == Role::host) {
            skip(pending(), {ran_together, 0, FaultKind::too_long});
        } else {
            const Record record = take(pending());
            if (doubtful) sink().on_doubt(record, ran_together);
            split(record, id_end);
        }
    }

    void split(const Record& record, std::size_t id_end) {
        payload_.clear();
        append(payload_, record.bytes.first(conversion_.id_offset));
        append(payload_, record.bytes.subspan(id_end));
        ByteView payload = payload_;
        do {
            frame_.set_payload(payload.first(largest_length_within(payload.size(), frame_.fd)));
            payload = payload.subspan(frame_.length);
            emit(frame_, record);
        } while (!payload.empty());
    }

    Conversion conversion_;
    Flow flow_;
    Frame frame_;
    Bytes payload_;
};

class TransparentIdEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        const bool is_converter = conversion().role == Role::converter;
        if (!require_data_frame(frame, tag) ||
            !require_configured_type(frame, tag, !is_converter)) {
            return;
        }
        const std::size_t offset = conversion().id_offset;
        const std::size_t id_end = offset + conversion().id_length;
        if (frame.length < offset && !is_converter) {
            refuse(tag, {fmt::format("the frame has {}, but {} must come before the ID",
                                     count_of(frame.length, "data byte"), offset),
                         {"see", "id-offset"}});
            return;
        }
        std::array<Byte, 4 + max_fd_length> record{};
        const std::size_t before = std::min<std::size_t>(offset, frame.length);
        std::memcpy(record.data(), frame.data.data(), before);
        store_big_endian(std::span{record}.subspan(offset, conversion().id_length),
                         frame.id >> id_shift(conversion()));
        std::memcpy(&record[id_end], &frame.data[before], frame.length - before);
        if (read_id(conversion(), record) != frame.id) {
            refuse(tag, {fmt::format("ID {} does not fit the ID field, which holds only the {} {}",
                                     format_id(frame.id, frame.extended),
                                     id_shift(conversion()) == 0 ? "lowest" : "highest",
                                     count_of(conversion().id_length, "byte")),
                         {"see", "id-length"}});
            return;
        }
        send({record.data(), id_end + frame.length - before});
    }
};

Fields explain_transparent_id(const Conversion& conversion, Flow /*flow*/, ByteView record) {
    FieldList fields(record);
    fields.add(conversion.id_offset, "data");
    fields.add(conversion.id_length,
               fields.rest().size() < conversion.id_length
                   ? "ID, cut short"
                   : "ID " + format_id(read_id(conversion, record), conversion.extended));
    fields.add(record.size(), "data");
    return fields.take();
}

}  // namespace

const Mode modes::transparent_id = {
    .name = "transparent-id",
    .fd = Mode::Fd::if_set,
    .keys = {"id-offset", "id-length"},
    .wire = always(Wire{Framing::gap}),
    .make_decoder = construct<TransparentIdDecoder>,
    .make_encoder = construct<TransparentIdEncoder>,
    .explain = explain_transparent_id,
};

}  // namespace canfdcom
