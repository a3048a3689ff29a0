#include "devices/table.hpp"

// One line for each folder here, whose device.cpp defines FOLDER_device(). The order is that of
// --help, and devices that are not listed there come last.
// clang-format off
#define CANFDCOM_DEVICES(row) \
    row(canfdcom)             \
    row(can232)               \
    row(can_module)           \
    row(modbus_hub)           \
    row(usb_can_a)            \
    row(csm300)               \
    row(ecan_401)             \
    row(e810)                 \
    row(robstride)            \
    row(damiao)               \
    row(robotell)             \
    row(slcan)
// clang-format on

namespace canfdcom {

#define CANFDCOM_DECLARE(folder) Device folder##_device();
#define CANFDCOM_MAKE(folder) folder##_device(),

CANFDCOM_DEVICES(CANFDCOM_DECLARE)

DeviceTable device_table() {
    static const std::array table = {CANFDCOM_DEVICES(CANFDCOM_MAKE)};
    return table;
}

}  // namespace canfdcom
