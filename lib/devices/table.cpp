#include "devices/table.hpp"

namespace canfdcom {

#define CANFDCOM_DECLARE(folder) Device folder##_device();
#define CANFDCOM_MAKE(folder) folder##_device(),

CANFDCOM_DEVICES(CANFDCOM_DECLARE)

DeviceTable device_table() {
    static const std::array table = {CANFDCOM_DEVICES(CANFDCOM_MAKE)};
    return table;
}

}  // namespace canfdcom
