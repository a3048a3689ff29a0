// A capture of modbus-slave. Chance seldom gets a CRC right, so most pieces are given one.

#include <fuzzer/FuzzedDataProvider.h>

#include "codec/modes/modbus/modbus_rtu.hpp"
#include "codec/modes/modbus/slave_settings.hpp"
#include "codec/modes/table.hpp"
#include "frame_promises.hpp"

namespace canfdcom {
namespace {

struct Checker final : DecoderSink {
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        require(event.frame.id == 0x123 || event.frame.id == 0x181, "only mapped IDs are shown");
    }
    void on_damage(const Damage& /*damage*/) override {}
};

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    SlaveSettings map;
    map.send = {{1, {.id = 0x123, .length = 5}}};
    map.receive = {{2, 0x181}};
    const MakeDecoder make = decoders_for(
        {.mode = &modes::modbus_slave, .registers = std::make_shared<SlaveSettings>(map)});
    Checker checker;
    const std::array decoders = {make(Flow::from_can, checker),
                                 make(size % 2 == 0 ? Flow::to_can : Flow::from_can, checker)};
    for (FuzzedDataProvider input(data, size); input.remaining_bytes() > 0;) {
        const Byte shape = input.ConsumeBytes<Byte>(1).front();
        Bytes message = input.ConsumeBytes<Byte>(shape % 32);
        if ((shape & 0x20) == 0) modbus::append_crc(message);
        Decoder& decoder = *decoders[shape >> 7];
        decoder.feed(message);
        if ((shape & 0x40) == 0) decoder.pause(Pause::gap);
    }
    for (const auto& decoder : decoders) decoder->pause(Pause::end);
    return 0;
}
