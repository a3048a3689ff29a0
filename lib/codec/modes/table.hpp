#pragma once

#include "codec/mode.hpp"

// One line for each mode, whose file defines modes::NAME. Only modes and devices include this.
// clang-format off
#define CANFDCOM_MODES(row) \
    row(transparent)        \
    row(transparent_id)     \
    row(fixed13)            \
    row(fixed69)            \
    row(modbus)             \
    row(modbus_hub)         \
    row(modbus_slave)       \
    row(usbcan)             \
    row(usbcan20)           \
    row(slcan)              \
    row(head_tail)          \
    row(at_frame)           \
    row(damiao)             \
    row(robotell)           \
    row(gvret)              \
    row(zqwl)               \
    row(can_serial)         \
    row(yacht_raw)          \
    row(i7530)              \
    row(maerklin)
// clang-format on

namespace canfdcom::modes {

#define CANFDCOM_DECLARE_MODE(name) extern const Mode name;
CANFDCOM_MODES(CANFDCOM_DECLARE_MODE)

}  // namespace canfdcom::modes
