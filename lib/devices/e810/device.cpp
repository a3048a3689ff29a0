#include "codec/modes/table.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

constexpr std::string_view command_set = R"(# Ebyte E810-TTL-CAN01; see canfdcom-commands(5).
format = 1
escape = "ebyte"
eol = "cr"
restart = ["AT+REBT"]

[words]
extended = { false = "NDTF", true = "EDTF" }
mode = { transparent = "TRANS", fixed13 = "PROTOL" }

[[setting]]
set = "AT+CAN={bitrate:k},{id:X},{extended}"
get = "AT+CAN"
reply = "+OK={bitrate:k},{id:X},{extended}"

[[setting]]
set = "AT+MODE={mode}"
get = "AT+MODE"
reply = "+OK={mode}"

[[setting]]
set = "AT+UART={baud},8,1,NONE,NFC"
get = "AT+UART"
reply = "+OK={baud},8,1,NONE,NFC"
)";

/// As one user lists them.
constexpr std::array<std::uint32_t, 15> bitrates = {6'000,   10'000,  20'000,  50'000,  100'000,
                                                    120'000, 125'000, 150'000, 200'000, 250'000,
                                                    400'000, 500'000, 600'000, 750'000, 1'000'000};

}  // namespace

Device e810_device() {
    return {
        .name = "e810",
        .product = "Ebyte E810-TTL-CAN01",
        .aliases = {"E810-TTL-CAN01"},
        .dialect = {.info_bits = Dialect::InfoBits::nothing},
        .modes = {&modes::transparent, &modes::fixed13},
        .keys = {"id"},
        .bauds = {.least = 300, .most = 921'600},
        .factory_baud = 115'200,
        .bitrates = {.listed = bitrates},
        .access = Access::read_and_write,
        .command_set = command_set,
    };
}

}  // namespace canfdcom
