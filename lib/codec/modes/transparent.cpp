// transparent: towards CAN the bytes are payload under the configured ID. From CAN each frame's
// data may follow its info byte and its ID.

#include "base/format.hpp"
#include "codec/gap_decoder.hpp"
#include "codec/info_byte.hpp"
#include "codec/mode_encoder.hpp"
#include "codec/record_scanner.hpp"

namespace canfdcom {
namespace {

std::size_t id_field_size(const Conversion& conversion, bool extended) {
    return conversion.with_id ? id_size(extended) : 0;
}

/// To-can: a full frame leaves at once, and the remainder when the serial frame ends.
class PayloadDecoder final : public BufferedDecoder {
public:
    PayloadDecoder(const Conversion& conversion, DecoderSink& sink)
        : BufferedDecoder(sink), frame_(conversion.configured_frame()) {}

private:
    void scan(std::optional<Pause> pause) override {
        while (pending() >= (pause ? 1 : max_length(frame_.fd))) {
            const Record record = take(largest_length_within(pending(), frame_.fd));
            frame_.set_payload(record.bytes);
            emit(frame_, record);
        }
    }

    Frame frame_;
};

/// From-can without the info byte: one serial frame is one CAN frame.
class BareDecoder final : public GapDecoder {
public:
    BareDecoder(const Conversion& conversion, DecoderSink& sink)
        : GapDecoder(sink,
                     id_field_size(conversion, conversion.extended) + max_length(conversion.fd),
                     {"the data is too long for one CAN frame; either frames ran together, or "
                      "these bytes were sent to CAN",
                      0, FaultKind::too_long, "may-be-to-can"}),
          id_size_(id_field_size(conversion, conversion.extended)),
          frame_(conversion.configured_frame()) {}

private:
    void convert() override {
        if (const auto flaw = read(rest())) {
            skip(pending(), *flaw);
        } else {
            emit(frame_, take(pending()));
        }
    }

    std::optional<Flaw> read(ByteView bytes) {
        if (bytes.size() < id_size_) {
            return Flaw{ends_before_id, 0, FaultKind::incomplete};
        }
        if (id_size_ > 0) frame_.id = load_big_endian(bytes.first(id_size_));
        if (frame_.id > max_id(frame_.extended)) return Flaw{id_too_large};
        if (!is_valid_length(bytes.size() - id_size_, frame_.fd)) {
            return Flaw{"no CAN FD frame has this length", bytes.size() - 1};
        }
        frame_.set_payload(bytes.subspan(id_size_));
        return std::nullopt;
    }

    std::size_t id_size_;
    Frame frame_;
};

/// From-can with the info byte, which gives the length.
struct InfoFormat : RecordFormat {
    static constexpr int witnesses = 3;

    explicit InfoFormat(const Conversion& settings) : conversion(settings) {}

    static bool implicates_previous(Byte /*first_skipped*/) { return true; }

    Probe probe(ByteView bytes, bool /*last*/, Frame& frame) const {
        const std::string_view fault = read_info_byte(bytes[0], conversion.dialect, frame);
        if (!fault.empty()) return Probe::invalid({fault});
        const std::size_t data_start = 1 + id_field_size(conversion, frame.extended);
        if (bytes.size() < data_start) return Probe::partial();
        frame.id =
            conversion.with_id ? load_big_endian(bytes.subspan(1, data_start - 1)) : conversion.id;
        if (frame.id > max_id(frame.extended))
            return Probe::invalid({id_too_large, conversion.with_id ? 1U : 0U});
        const std::size_t size = data_start + frame.payload().size();
        if (bytes.size() < size) return Probe::partial();
        if (!frame.remote) frame.set_payload(bytes.subspan(data_start, frame.length));
        return Probe::frame(size);
    }

    Conversion conversion;
};

std::unique_ptr<Decoder> make_transparent_decoder(const Conversion& conversion, Flow flow,
                                                  DecoderSink& sink) {
    if (flow == Flow::to_can) return std::make_unique<PayloadDecoder>(conversion, sink);
    if (!conversion.with_info) return std::make_unique<BareDecoder>(conversion, sink);
    return std::make_unique<RecordScanner<InfoFormat>>(conversion, flow, sink);
}

class TransparentEncoder final : public ModeEncoder {
public:
    using ModeEncoder::ModeEncoder;

    void encode(const Frame& frame, std::uint64_t tag) override {
        if (!(flow() == Flow::to_can ? can_send(frame, tag) : can_receive(frame, tag))) return;
        std::array<Byte, 1 + 4 + max_fd_length> record{};
        std::size_t size = 0;
        if (flow() == Flow::from_can) {
            if (conversion().with_info) record[size++] = info_byte(frame);
            const std::size_t id_bytes = id_field_size(conversion(), frame.extended);
            store_big_endian(std::span{record}.subspan(size, id_bytes), frame.id);
            size += id_bytes;
        }
        std::memcpy(&record[size], frame.data.data(), frame.payload().size());
        size += frame.payload().size();
        if (size == 0) {
            refuse(tag, "transparent cannot carry a frame without data");
        } else {
            send({record.data(), size});
        }
    }

private:
    bool can_send(const Frame& frame, std::uint64_t tag) {
        if (!require_data_frame(frame, tag) || !require_configured_type(frame, tag, true))
            return false;
        if (frame.id == conversion().id) return true;
        refuse(tag, {fmt::format("transparent can transmit only the configured ID {}, not {}",
                                 format_id(conversion().id, conversion().extended),
                                 format_id(frame.id, frame.extended)),
                     {"see", "id"}});
        return false;
    }

    bool can_receive(const Frame& frame, std::uint64_t tag) {
        if (!conversion().dialect.has_fd() && !require_classic(frame, tag)) return false;
        if (conversion().with_info) return true;
        const bool type_matters = conversion().with_id || (frame.fd && !conversion().fd);
        return !type_matters || require_configured_type(frame, tag, false);
    }
};

Fields explain_transparent(const Conversion& conversion, Flow flow, ByteView record) {
    FieldList fields(record);
    Frame frame = conversion.configured_frame();
    std::size_t data_size = record.size();
    if (flow == Flow::from_can && !record.empty()) {
        if (conversion.with_info) {
            fields.add(1, explain_info_byte(record[0], conversion.dialect));
            if (!read_info_byte(record[0], conversion.dialect, frame).empty()) return fields.take();
            data_size = frame.payload().size();
        }
        fields.add_id(id_field_size(conversion, frame.extended), load_big_endian, frame.extended);
    }
    fields.add(data_size, "data");
    return fields.take();
}

Wire transparent_wire(const Conversion& conversion, Flow flow) {
    if (flow == Flow::to_can) return {.framing = Framing::gap, .has_id = false, .is_stream = true};
    return {conversion.with_info ? Framing::content : Framing::gap, conversion.with_id};
}

int weigh(const Frame& frame, ByteView record) {
    return record[0] == 0 || frame.id == 0 ? 1 : bits_of_info_and_extended_id;
}

std::vector<Conversion> with_info_and_id(std::span<const Sample> /*samples*/, Conversion base) {
    base.with_info = base.with_id = true;
    return {base};
}

}  // namespace

const Mode modes::transparent = {
    .name = "transparent",
    .fd = Mode::Fd::if_set,
    .keys = {"id", "with-info", "with-id"},
    .wire = transparent_wire,
    .make_decoder = make_transparent_decoder,
    .make_encoder = construct<TransparentEncoder>,
    .explain = explain_transparent,
    .detection =
        Detection{.proof = Detection::Proof::headers, .weigh = weigh, .guess = with_info_and_id},
};

}  // namespace canfdcom
