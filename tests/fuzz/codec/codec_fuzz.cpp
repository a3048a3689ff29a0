// Three bytes choose the settings; the rest are serial bytes, with a pause at every FE.

#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "devices/table.hpp"
#include "settings/device.hpp"
#include "transcript.hpp"

namespace canfdcom {
namespace {

Conversion choose(ByteView choice) {
    Conversion conversion;
    conversion.mode = all_modes()[(choice[0] & 15) % all_modes().size()];
    if (conversion.mode == &modes::modbus_slave) conversion.mode = &modes::slcan;
    conversion.dialect = listed(device_table())[(choice[0] >> 4 & 3) % 3].dialect;
    conversion.role = static_cast<Role>((choice[0] >> 6) % 3);
    conversion.extended = (choice[1] & 1) != 0;
    conversion.fd = (choice[1] & 2) != 0 && conversion.mode->carries_fd();
    conversion.with_info = (choice[1] & 4) != 0;
    conversion.with_id = (choice[1] & 8) != 0;
    conversion.id_offset = choice[1] >> 5;
    conversion.id_length = 1 + (choice[2] & (conversion.extended ? 3 : 1));
    conversion.head = 0x40;
    conversion.tail = (choice[1] & 4) != 0 ? 0x40 : 0x1A;
    return conversion;
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    if (size < 3) return 0;
    const ByteView input{data, size};
    Transcript transcript(choose(input), (input[1] & 16) != 0 ? Flow::to_can : Flow::from_can);
    const ByteView bytes = input.subspan(3);
    require(transcript.of(bytes, size) == transcript.of(bytes, 1 + (input[2] >> 2)),
            "how the bytes are cut into reads changes nothing");
    return 0;
}
