// modbus-slave: the converter is a Modbus server. A capture of it gives the frames that the writes
// send and the reads return.

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "codec/modes/modbus/modbus_finder.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"
#include "codec/modes/modbus/modbus_slave.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t registers_at = 3;  // in the reply to a read

void pass(const Frame& frame, const Record& message, DecoderSink& sink) {
    FrameEvent event{.frame = frame, .record = message};
    sink.on_batch({&event, 1});
}

void refuse(const Record& message, std::string_view reason, DecoderSink& sink) {
    sink.on_damage({.kind = FaultKind::not_carried,
                    .reason = reason,
                    .start = message,
                    .length = message.bytes.size()});
}

/// A reply does not name its register, so the decoders of both flows share the last request. A
/// capture that does not tell the flows apart goes to one decoder, as from-can.
class RegisterDialogue {
public:
    explicit RegisterDialogue(const Conversion& conversion)
        : extended_(conversion.extended),
          address_(conversion.registers->address),
          slave_(*conversion.registers) {}

    void on_message(const Record& message, Flow flow, DecoderSink& sink);

    std::vector<Decoder*> lanes;
    bool has_request_lane = false;

private:
    struct Request {
        Bytes expected_reply;  // with zeros in the registers of a read
        ModbusSlave::Outcome outcome;
    };

    bool is_reply(ByteView message, Flow flow) const;
    void on_request(const Record& message, DecoderSink& sink);
    void on_reply(const Record& message, DecoderSink& sink);

    bool extended_;
    Byte address_;
    ModbusSlave slave_;
    std::optional<Request> request_;  // not answered yet
};

class Lane final : public modbus::MessageFinder {
public:
    Lane(const Conversion& conversion, Flow flow, DecoderSink& sink,
         std::shared_ptr<RegisterDialogue> dialogue)
        : MessageFinder(conversion, sink), dialogue_(std::move(dialogue)), flow_(flow) {
        dialogue_->lanes.push_back(this);
        dialogue_->has_request_lane |= flow == Flow::to_can;
    }
    ~Lane() override { std::erase(dialogue_->lanes, this); }

    /// Client and server take turns, so these bytes show that the other has finished.
    void feed(ByteView bytes) override {
        for (Decoder* other : dialogue_->lanes) {
            if (other != this && !bytes.empty()) other->pause(Pause::silence);
        }
        MessageFinder::feed(bytes);
    }

private:
    void on_message(const Record& message) override {
        dialogue_->on_message(message, flow_, sink());
    }

    std::shared_ptr<RegisterDialogue> dialogue_;
    Flow flow_;
};

void RegisterDialogue::on_message(const Record& message, Flow flow, DecoderSink& sink) {
    if (const Byte address = message.bytes[0];
        address != address_ && address != modbus::broadcast_address) {
        sink.on_doubt(
            message,
            "messages for other addresses are left out; only the profile's address is decoded");
        sink.on_packet(message);
    } else if (is_reply(message.bytes, flow)) {
        on_reply(message, sink);
    } else {
        on_request(message, sink);
    }
}

bool RegisterDialogue::is_reply(ByteView message, Flow flow) const {
    if (has_request_lane) return flow == Flow::from_can;
    // The reply to a write of one register is the request itself, so only its place tells.
    if (request_ && std::ranges::equal(message, request_->expected_reply)) return true;
    return message[1] >= modbus::exception_bit ||
           message.size() != modbus::allowed_lengths(message)[0];
}

void RegisterDialogue::on_request(const Record& message, DecoderSink& sink) {
    const ModbusSlave::Outcome outcome = slave_.serve(message.bytes);
    request_ = {{outcome.reply.begin(), outcome.reply.end()}, outcome};
    if (outcome.frame) return pass(*outcome.frame, message, sink);
    if (outcome.is_unmapped) return refuse(message, "the profile does not map this register", sink);
    sink.on_packet(message);
}

void RegisterDialogue::on_reply(const Record& message, DecoderSink& sink) {
    const std::optional<Request> request = std::exchange(request_, std::nullopt);
    const ByteView reply = message.bytes;
    if (request && request->outcome.frame && reply[1] >= modbus::exception_bit) {
        return refuse(message,
                      "the converter refused the previous write, so it did not transmit that frame",
                      sink);
    }
    const bool has_registers = reply[1] == 0x03 || reply[1] == 0x04;
    if (!has_registers || (request && request->outcome.is_unmapped)) return sink.on_packet(message);
    if (!request || !request->outcome.polled_id || reply.size() != request->expected_reply.size() ||
        reply[1] != request->expected_reply[1]) {
        return refuse(message, "the request for these registers is missing, so their ID is unknown",
                      sink);
    }

    const std::uint32_t id = *request->outcome.polled_id;
    Frame frame{.id = id, .extended = extended_ || id > max_standard_id};
    frame.set_payload(reply.subspan(registers_at, reply.size() - registers_at - modbus::crc_size));
    pass(frame, message, sink);
}

MakeDecoder make_dialogue(const Conversion& conversion) {
    return [conversion, dialogue = std::make_shared<RegisterDialogue>(conversion)](
               Flow flow, DecoderSink& sink) {
        return std::make_unique<Lane>(conversion, flow, sink, dialogue);
    };
}

std::unique_ptr<Encoder> refuse_to_encode(const Conversion& /*conversion*/, Flow /*flow*/,
                                          SerialSink& /*sink*/) {
    throw UsageError(
        "modbus-slave does not convert bytes to frames: the converter is a Modbus server; poll "
        "it with a Modbus client, or emulate it with canfdcom-emulate");
}

}  // namespace

const Mode modes::modbus_slave = {
    .name = "modbus-slave",
    .payload = Mode::Payload::registers,
    .wire = always(Wire{Framing::crc_and_gap}),
    .make_dialogue = make_dialogue,
    .make_encoder = refuse_to_encode,
    .explain = [](const Conversion&, Flow,
                  ByteView record) { return canfdcom::modbus::explain_message(record, ""); },
};

}  // namespace canfdcom
