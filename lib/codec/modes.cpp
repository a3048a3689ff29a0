#include "codec/modes.hpp"

#include "base/error.hpp"
#include "codec/mode_codec.hpp"

namespace canfdcom {
namespace {

struct ModeRow {
    const ModeCodec* codec;
    Framing framing;
    bool fd;
};

// In the order of Mode.
constexpr std::array<ModeRow, mode_names.size()> modes = {{
    {&transparent_codec, Framing::gap, true},
    {&transparent_id_codec, Framing::gap, true},
    {&fixed_codec, Framing::content, false},
    {&fixed_codec, Framing::content, true},
    {&modbus_codec, Framing::crc_and_gap, true},
    {&modbus_hub_codec, Framing::crc_and_gap, false},
    {nullptr, Framing::crc_and_gap, false},
    {&usbcan_codec, Framing::content, false},
    {&usbcan20_codec, Framing::content, false},
    {&slcan_codec, Framing::content, true},
}};

const ModeRow& row_of(Mode mode) {
    return modes[static_cast<std::size_t>(mode)];
}

const ModeCodec& codec_of(Mode mode) {
    require_codec(mode);
    return *row_of(mode).codec;
}

}  // namespace

void require_codec(Mode mode) {
    if (row_of(mode).codec == nullptr) {
        throw UsageError(
            "modbus-slave converts no bytes to frames: the converter is a Modbus server, which "
            "canfdcom-emulate can be and any Modbus client can poll");
    }
}

std::unique_ptr<Decoder> make_decoder(const Conversion& conversion, Flow flow, FrameSink& sink) {
    return codec_of(conversion.mode).decoder(conversion, flow, sink);
}

std::unique_ptr<Encoder> make_encoder(const Conversion& conversion, Flow flow, SerialSink& sink) {
    return codec_of(conversion.mode).encoder(conversion, flow, sink);
}

Fields explain(const Conversion& conversion, Flow flow, ByteView record) {
    return codec_of(conversion.mode).explain(conversion, flow, record);
}

Framing framing_of(const Conversion& conversion, Flow flow) {
    const bool has_info_byte =
        conversion.mode == Mode::transparent && conversion.with_info && flow == Flow::from_can;
    return has_info_byte ? Framing::content : row_of(conversion.mode).framing;
}

bool carries_fd(Mode mode) {
    return row_of(mode).fd;
}

}  // namespace canfdcom
