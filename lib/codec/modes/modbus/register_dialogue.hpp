#pragma once

#include <memory>

#include "codec/modes/modbus/modbus_slave.hpp"

namespace canfdcom {

/// Decodes a capture of modbus-slave to the frames that its writes send and its reads return.
///
/// A reply does not name its register, so the decoders of both flows share the last request. A
/// capture that does not tell the flows apart goes to one decoder, as from-can.
class RegisterDialogue {
public:
    RegisterDialogue(const Conversion& conversion, const SlaveSettings& map);

    /// The dialogue must outlive the decoder.
    std::unique_ptr<Decoder> make_decoder(Flow flow, FrameSink& sink);

private:
    class Lane;

    struct Request {
        Bytes expected_reply;  // with zeros in the registers of a read
        ModbusSlave::Outcome outcome;
    };

    bool is_reply(ByteView message, Flow flow) const;
    void on_request(const Record& message, FrameSink& sink);
    void on_reply(const Record& message, FrameSink& sink);

    Conversion conversion_;
    Byte address_;
    ModbusSlave slave_;
    std::vector<Lane*> lanes_;
    bool has_request_lane_ = false;
    std::optional<Request> request_;  // not answered yet
};

}  // namespace canfdcom
