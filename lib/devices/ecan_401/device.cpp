#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view command_set = R"(# Ebyte ECAN-401; see canfdcom-commands(5).
# Settings take effect at a restart. No restart command is documented.
format = 1
escape = "ebyte"

[words]
extended = { false = "NDTF", true = "EDTF" }
# The word for head-tail is not documented.
mode = { transparent = "TRANS", fixed13 = "PROTOL" }
direction = { both = "BOTHWAY", to-can = "UART-CAN", from-can = "CAN-UART" }

[[setting]]
set = "AT+CAN={bitrate:k},{id:X},{extended}"
get = "AT+CAN?"

[[setting]]
set = "AT+MODE={mode}"
get = "AT+MODE?"

[[setting]]
set = "AT+DIRECTION={direction}"
get = "AT+DIRECTION?"

[[setting]]
set = "AT+UDMHT={head:02X},{tail:02X}"
get = "AT+UDMHT?"

[[setting]]
set = "AT+UART={baud},8,1,NONE,NFC"
get = "AT+UART?"
)";

}  // namespace

Device ecan_401_device() {
    return {
        .name = "ecan-401",
        .product = "Ebyte ECAN-401",
        .dialect = {.info_bits = Dialect::InfoBits::nothing, .extended_type = 0x80},
        .modes = {&modes::transparent, &modes::fixed13, &modes::head_tail},
        .keys = {"id", "direction", "head", "tail"},
        .bauds = {.least = 300, .most = 921'600},
        .factory_baud = 115'200,
        .bitrates = classic_bitrates,
        .access = Access::read_and_write,
        .command_set = command_set,
    };
}

}  // namespace canfdcom
