#include "devices/can232/driver.hpp"
#include "base/error.hpp"
#include "codec/modes/table.hpp"

namespace canfdcom {
namespace {

void check_setup(const Settings& settings, Problems& /*warnings*/) {
    if (settings.mode != &modes::modbus_slave) return;
    throw UsageError(
        "in modbus-slave the converter is a Modbus server, so there are no frames to bridge; "
        "poll it with a Modbus client such as mbpoll");
}

}  // namespace

Driver can232_driver() {
    return {.make_sheet = can232::make_sheet,
            .setup = {.check = check_setup},
            .make_firmware = can232::make_firmware};
}

}  // namespace canfdcom
