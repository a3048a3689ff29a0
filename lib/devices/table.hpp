#pragma once

#include "settings/device.hpp"

// One line for each folder here, which defines FOLDER_device() and FOLDER_driver(). The order is
// that of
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
    row(gvret)                \
    row(zqwl)                 \
    row(canet)                \
    row(slcan)
// clang-format on

namespace canfdcom {

/// Every device, in the order of --help.
DeviceTable device_table();

}  // namespace canfdcom
