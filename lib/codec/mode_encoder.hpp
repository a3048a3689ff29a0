#pragma once

#include "codec/field_list.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {

/// The factory of a decoder or an encoder, for a Mode.
template <typename Codec>
inline constexpr auto construct = [](const Conversion& conversion, Flow flow, auto& sink) {
    return std::make_unique<Codec>(conversion, flow, sink);
};

/// The base of encoders: the settings, and the refusals that modes share.
class ModeEncoder : public Encoder {
public:
    ModeEncoder(const Conversion& conversion, Flow flow, SerialSink& sink)
        : conversion_(conversion), flow_(flow), sink_(sink) {}

protected:
    const Conversion& conversion() const { return conversion_; }
    Flow flow() const { return flow_; }

    void send(ByteView serial_frame) { sink_.on_serial_frame(serial_frame); }
    void refuse(std::uint64_t tag, Message reason, FaultKind kind = FaultKind::not_carried);

    // Each of these refuses the frame if it returns false.

    bool require_classic(const Frame& frame, std::uint64_t tag) {
        if (frame.fd) refuse_fd(tag);
        return !frame.fd;
    }

    bool require_data_frame(const Frame& frame, std::uint64_t tag);

    /// For modes whose bytes do not say the type. Unless `exact`, a converter that is set to FD
    /// also takes classic frames, and BRS does not matter.
    bool require_configured_type(const Frame& frame, std::uint64_t tag, bool exact);

private:
    void refuse_fd(std::uint64_t tag);

    Conversion conversion_;
    Flow flow_;
    SerialSink& sink_;
};

}  // namespace canfdcom
